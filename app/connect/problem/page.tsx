import { getTranslations } from "next-intl/server";
import { homeUrl } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Page } from "@/components/ui/page";

export const generateMetadata = titled((t) => t("provider.problem.title"));

const EXPLAINED = ["invalid_client", "invalid_redirect_uri", "temporarily_unavailable"] as const;

/**
 * Shows an error that we cannot send back to the connected site, because nothing proves that the request came from
 * it.
 */
export default async function ProblemPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const [t, query] = await Promise.all([getTranslations(), readQuery(searchParams)]);
  const error = EXPLAINED.find((each) => each === query.error) ?? "invalid_request";
  return (
    <Page title={t("provider.problem.title")} lede={t(`provider.problem.${error}`)}>
      <p>
        {t("provider.problem.advice", { contact: ctx.config.SUPPORT_CONTACT })} <code>{error}</code>
      </p>
      <a className="button" href={homeUrl(ctx.config)}>
        {t("site.frontPage")}
      </a>
    </Page>
  );
}
