import { getTranslations } from "next-intl/server";
import { previewMessages, type Preview } from "#lib/delivery/preview";
import { directionOf, languageName, offeredLocales, type Locale } from "#lib/i18n/locales";
import { withQuery } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Page, Section } from "@/components/ui/page";
import styles from "./messages.module.css";

export const generateMetadata = titled((t) => t("local.messages.title"));

const CHANNELS = ["mail", "sms", "push"] as const;

export default async function MessagesPage() {
  const { ctx } = await guard("local");
  const t = await getTranslations("local");
  const languages = offeredLocales().map((locale) => ({ locale, ...previewMessages(ctx, locale) }));
  return (
    <Page width="wide" kicker={t("kicker")} title={t("messages.title")} lede={t("messages.lede")}>
      {CHANNELS.map((channel) => (
        <Section key={channel} title={t(`messages.${channel}`)}>
          <ul className="ruled">
            {languages[0]?.[channel].map(({ id }, index) => (
              <li key={id} id={id} className="stack tight">
                <code className="small">{id}</code>
                <div className={styles.languages}>
                  {languages.map(({ locale, [channel]: previews }) => (
                    <Message key={locale} locale={locale} preview={previews[index]} isOpen={index === 0} />
                  ))}
                </div>
              </li>
            ))}
          </ul>
        </Section>
      ))}
    </Page>
  );
}

async function Message({ locale, preview, isOpen }: { locale: Locale; preview?: Preview; isOpen: boolean }) {
  if (!preview) return null;
  const t = await getTranslations("local.outbox");
  const { id, subject, text, html } = preview;
  return (
    <div className="stack tight">
      <div className="stack tight" lang={locale} dir={directionOf(locale)}>
        <p className="kicker">{languageName(locale)}</p>
        {subject && <h3>{subject}</h3>}
        <p className={styles.text}>
          <span>{text}</span>
        </p>
      </div>
      {html && (
        <details open={isOpen}>
          <summary>{t("html")}</summary>
          <iframe
            className={styles.mail}
            title={`${id} (${locale})`}
            src={withQuery("/test/messages/mail", { id, locale })}
            loading="lazy"
          />
        </details>
      )}
    </div>
  );
}
