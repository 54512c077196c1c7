import { getTranslations } from "next-intl/server";
import { homeUrl } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Page } from "@/components/ui/page";

export const generateMetadata = titled((t) => t("account.delete.doneTitle"));

export default async function DeletedPage() {
  const { ctx } = await guard("public");
  const t = await getTranslations("account");
  return (
    <Page width="narrow" done title={t("delete.doneTitle")} lede={t("delete.done")}>
      <a className="button" href={homeUrl(ctx.config)}>
        {t("frontPage")}
      </a>
    </Page>
  );
}
