import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { safePath, signInPath } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { SsoButtons } from "@/components/sign-in/sso-buttons";
import { explainSsoProblem } from "@/components/sign-in/sso-problem";
import { Aside } from "@/components/ui/aside";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { ssoAction } from "../actions";

export const generateMetadata = titled((t) => t("sso.failed"));

export default async function SsoProblemPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const query = await readQuery(searchParams);
  const returnTo = safePath(query.returnTo);
  const problem = await explainSsoProblem(ctx, query);
  if (!problem) redirect(signInPath(returnTo));

  const t = await getTranslations("sso");
  return (
    <Page title={t("failed")}>
      <Notice tone="error">{problem.message}</Notice>
      <SsoButtons providers={[problem.provider]} action={ssoAction} returnTo={returnTo} afresh />
      <Aside question={t("stuck")} href={signInPath(returnTo)}>
        {t("otherWay")}
      </Aside>
    </Page>
  );
}
