import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { setUpPath } from "#lib/mfa/pipeline/offers";
import { hasMfa } from "#lib/model/holdings";
import { safePath } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Page } from "@/components/ui/page";

export const generateMetadata = titled((t) => t("signUp.welcome.title"));

export default async function WelcomePage({ searchParams }: { searchParams: SearchParams }) {
  const { visit } = await guard("signed-in");
  const returnTo = safePath((await readQuery(searchParams)).returnTo);
  if (hasMfa(visit)) redirect(returnTo);

  const t = await getTranslations("signUp.welcome");
  return (
    <Page done kicker={t("kicker")} title={t("title")} lede={t("lede")}>
      <a className="button" href={setUpPath(returnTo)}>
        {t("setUp")}
      </a>
      <a className="button secondary" href={returnTo}>
        {t("later")}
      </a>
      <p className="small">{t("anyTime")}</p>
    </Page>
  );
}
