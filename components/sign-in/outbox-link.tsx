import { getTranslations } from "next-intl/server";
import type { Context } from "#lib/model/context";
import { isAvailable } from "#lib/web/guard";

/** In local mode with no mail server, says where the mail went. */
export async function OutboxLink({ ctx }: { ctx: Context }) {
  if (ctx.config.SMTP_URL || !(await isAvailable(ctx, "local"))) return null;
  const t = await getTranslations("links");
  return (
    <p className="small">
      <a href="/test/outbox" target="_blank">
        {t("outbox")}
      </a>
    </p>
  );
}
