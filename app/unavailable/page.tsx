import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { guard } from "#lib/web/guard";
import { requestPath } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";

export const generateMetadata = titled((t) => t("site.unavailable.title"));

/** The server entry shows this in place of any page while the database is down. */
export default async function UnavailablePage() {
  const { ctx } = await guard("public");
  if ((await requestPath()).startsWith("/unavailable")) redirect("/");
  const t = await getTranslations("site.unavailable");
  return (
    <Page title={t("title")} lede={t("lede")}>
      <Notice>{t("advice", { contact: ctx.config.SUPPORT_CONTACT })}</Notice>
    </Page>
  );
}
