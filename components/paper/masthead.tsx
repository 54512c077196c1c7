import { getTranslations } from "next-intl/server";
import { hasPaired } from "#lib/enrolment/approver";
import { dateFormat } from "#lib/i18n/format-moment";
import { languageName, offeredLocales } from "#lib/i18n/locales";
import type { Context } from "#lib/model/context";
import { leadingTo, signInPath } from "#lib/model/paths";
import { hasRole, isStaff, usesConsole } from "#lib/model/roles";
import type { Visit } from "#lib/model/session";
import { wayBackFrom } from "#lib/paper/way-back";
import type { FormAction } from "#lib/web/form-state";
import { requestPath } from "#lib/web/request";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import styles from "./masthead.module.css";

interface Props {
  ctx: Context;
  visit: Visit | null;
  signOut: FormAction;
  switchLanguage: FormAction;
}

export async function Masthead({ ctx, visit, signOut, switchLanguage }: Props) {
  const [t, approver] = await Promise.all([getTranslations("site"), getTranslations("approver")]);
  const today = dateFormat(ctx.visitor.locale, { dateStyle: "full", timeZone: ctx.config.TIME_ZONE });
  const role = visit?.session.state === "full" ? visit.account.role : null;
  const wayBack = visit?.session.verification?.returnTo ?? wayBackFrom(await requestPath());
  return (
    <header className={`${styles.masthead} frame no-print`}>
      <a href="#main" className={styles.skip}>
        {t("skip")}
      </a>
      <div className={styles.strip}>
        <p>{today.format(ctx.now())}</p>
        {offeredLocales()
          .filter((locale) => locale !== ctx.visitor.locale)
          .map((locale) => (
            <Form key={locale} action={switchLanguage} values={{ locale }}>
              <Submit className="link-button" lang={locale}>
                {languageName(locale)}
              </Submit>
            </Form>
          ))}
      </div>
      <p className={styles.name}>
        <a href="/">{ctx.config.PAPER_NAME}</a>
      </p>
      <nav className={styles.links} aria-label={t("nav.label")}>
        <a href="/" className={role && isStaff(role) ? styles.wideOnly : undefined}>
          {t("nav.front")}
        </a>
        {hasPaired(ctx) && <a href="/approve">{approver("title")}</a>}
        {role ? (
          <>
            {hasRole(role, "editor") && <a href="/newsroom">{t("nav.newsroom")}</a>}
            {usesConsole(role) && <a href="/admin">{t("nav.admin")}</a>}
            <a href="/dashboard">{t("nav.dashboard")}</a>
            <a href="/account/security">{t("nav.security")}</a>
            <Form action={signOut}>
              <Submit className="link-button">{t("nav.signOut")}</Submit>
            </Form>
          </>
        ) : (
          <>
            <a href={leadingTo("/sign-up", wayBack)}>{t("nav.signUp")}</a>
            <a href={signInPath(wayBack)}>{t("nav.signIn")}</a>
          </>
        )}
      </nav>
    </header>
  );
}

export async function Colophon({ ctx }: { ctx: Context }) {
  const t = await getTranslations("site");
  return (
    <footer className="frame no-print">
      <div className={`${styles.colophon} row spread small`}>
        <p>{t("colophon", { paper: ctx.config.PAPER_NAME })}</p>
        {/* The location database's licence asks for this link. */}
        {!ctx.config.GEO_DATABASE && <a href="https://db-ip.com/">{t("geoCredit")}</a>}
      </div>
    </footer>
  );
}
