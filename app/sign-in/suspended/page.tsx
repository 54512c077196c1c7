import { getTranslations } from "next-intl/server";
import { homeUrl } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Page } from "@/components/ui/page";

export const generateMetadata = titled((t) => t("account.suspended.title"));

/** The page names no account, so someone who types its URL learns nothing. */
export default async function SuspendedPage() {
  const { ctx } = await guard("public");
  const t = await getTranslations();
  const lede = t("account.suspended.lede", { contact: ctx.config.SUPPORT_CONTACT });
  return (
    <Page title={t("account.suspended.title")} lede={lede}>
      <a className="button" href={homeUrl(ctx.config)}>
        {t("site.frontPage")}
      </a>
    </Page>
  );
}
