import { getTranslations } from "next-intl/server";
import { readOutbox } from "#lib/delivery/outbox";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { MessageText } from "@/components/ui/message-text";
import { Moment } from "@/components/ui/moment";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import styles from "./outbox.module.css";

export const generateMetadata = titled((t) => t("local.outbox.title"));

export default async function OutboxPage() {
  const { ctx } = await guard("local");
  const t = await getTranslations("local");
  const messages = await readOutbox(ctx);
  return (
    <Page width="medium" kicker={t("kicker")} title={t("outbox.title")} lede={t("outbox.lede")}>
      <a className="button secondary compact" href="/test/outbox">
        {t("outbox.refresh")}
      </a>
      {messages.length === 0 && <Notice>{t("outbox.empty")}</Notice>}
      {messages.map(({ id, channel, to, subject, text, html, createdAt }) => (
        <article key={id} className="section">
          <p className="small">
            {t(`outbox.${channel}`, { to })} · <Moment at={createdAt} />
          </p>
          {subject && <h2>{subject}</h2>}
          <MessageText text={text} origin={ctx.config.APP_URL} />
          {html && (
            <details>
              <summary>{t("outbox.html")}</summary>
              <iframe className={styles.mail} title={subject} src={`/test/outbox/${id}`} loading="lazy" />
            </details>
          )}
        </article>
      ))}
    </Page>
  );
}
