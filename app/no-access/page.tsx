import { getTranslations } from "next-intl/server";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Page } from "@/components/ui/page";

export const generateMetadata = titled((t) => t("site.noAccess.title"));

export default async function NoAccessPage() {
  const { ctx, visit } = await guard("signed-in");
  const t = await getTranslations("site");
  const lede = t("noAccess.lede", {
    role: t(`roles.${visit.account.role}`),
    contact: ctx.config.SUPPORT_CONTACT,
  });
  return (
    <Page title={t("noAccess.title")} lede={lede}>
      <a className="button" href="/dashboard">
        {t("nav.dashboard")}
      </a>
    </Page>
  );
}
