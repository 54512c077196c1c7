import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { homeUrl } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { requestVisit } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Page } from "@/components/ui/page";
import { hasJustDeleted } from "../just-deleted";

export const generateMetadata = titled((t) => t("account.delete.doneTitle"));

export default async function DeletedPage() {
  const { ctx } = await guard("public");
  if (!hasJustDeleted(ctx) || (await requestVisit())) redirect("/account/delete");
  const t = await getTranslations();
  return (
    <Page done title={t("account.delete.doneTitle")} lede={t("account.delete.done")}>
      <a className="button" href={homeUrl(ctx.config)}>
        {t("site.frontPage")}
      </a>
    </Page>
  );
}
