import { getTranslations } from "next-intl/server";
import { homeUrl } from "#lib/model/paths";
import { requestContext } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Page } from "@/components/ui/page";

export const generateMetadata = titled((t) => t("site.notFound.title"));

export default async function NotFound() {
  const { config } = await requestContext();
  const t = await getTranslations("site");
  return (
    <Page kicker="404" title={t("notFound.title")} lede={t("notFound.lede")}>
      <a className="button" href={homeUrl(config)}>
        {t("frontPage")}
      </a>
    </Page>
  );
}
