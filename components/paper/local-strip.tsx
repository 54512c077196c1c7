import { getTranslations } from "next-intl/server";
import styles from "./local-strip.module.css";

/** Shows whoever has just started the site on their own machine where to try it out. */
export async function LocalStrip() {
  const t = await getTranslations("local");
  return (
    <nav className={`${styles.strip} row no-print`} aria-label={t("kicker")}>
      <span className="kicker">{t("kicker")}</span>
      <a href="/test/verify-mfa">{t("trySimulator")}</a>
      <a href="/test/accounts">{t("accounts.title")}</a>
      <a href="/test/outbox">{t("outbox.title")}</a>
      <a href="/test/messages">{t("messages.title")}</a>
    </nav>
  );
}
