import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { duration } from "#lib/i18n/translator";
import { safePath, signInPath } from "#lib/model/paths";
import { providerName } from "#lib/sign-in/sso/provider";
import { SSO_PROBLEMS } from "#lib/sign-in/sso/trip";
import { secondsToWait, ssoThrottle } from "#lib/throttle/back-off";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { SsoButton } from "@/components/sign-in/sso-button";
import { Aside } from "@/components/ui/aside";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { ssoAction } from "../actions";

export const generateMetadata = titled((t) => t("sso.failed"));

export default async function SsoProblemPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const { config } = ctx;
  const query = await readQuery(searchParams);
  const returnTo = safePath(query.returnTo);
  const provider = providerName(config);
  const problem = SSO_PROBLEMS.find((each) => each === query.problem);
  if (!provider || !problem) redirect(signInPath(returnTo));

  const t = await getTranslations();
  const wait = duration(t, await secondsToWait(ctx, [ssoThrottle(ctx)]));
  return (
    <Page width="narrow" title={t("sso.failed")}>
      <Notice tone="error">
        {t(`sso.problems.${problem}`, { provider, wait, contact: config.SUPPORT_CONTACT })}
      </Notice>
      <SsoButton config={config} action={ssoAction} returnTo={returnTo} afresh />
      <Aside question={t("sso.havePassword")} href={signInPath(returnTo)}>
        {t("sso.usePassword")}
      </Aside>
    </Page>
  );
}
