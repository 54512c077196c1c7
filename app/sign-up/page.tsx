import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { safePath, signInPath } from "#lib/model/paths";
import { offersSignInCode } from "#lib/model/sign-in-code";
import { askingSite } from "#lib/provider/way-back";
import { guard } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { LinkForm } from "@/components/links/link-form";
import { AskingSite } from "@/components/provider/asking-site";
import { Divider } from "@/components/sign-in/divider";
import { PendingCodeLink } from "@/components/sign-in/pending-code-link";
import { SignUpClosed } from "@/components/sign-in/sign-up-closed";
import { SsoButtons } from "@/components/sign-in/sso-buttons";
import { LegalNotice } from "@/components/site/legal-notice";
import { Aside } from "@/components/ui/aside";
import { Page } from "@/components/ui/page";
import { ssoAction } from "../sign-in/actions";
import { signUpAction } from "./actions";

export const generateMetadata = titled((t) => t("signUp.start.title"));

export default async function SignUpPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const { config } = ctx;
  const returnTo = safePath((await readQuery(searchParams)).returnTo);
  if ((await requestVisit())?.session.state === "full") redirect(returnTo);
  if (!config.SIGN_UP) return <SignUpClosed config={config} returnTo={returnTo} />;

  const [t, site] = await Promise.all([getTranslations(), askingSite(ctx, returnTo)]);
  const byCode = offersSignInCode(ctx);
  return (
    <Page title={t("signUp.start.title")} lede={t(`signUp.start.${byCode ? "ledeCode" : "lede"}`)}>
      {site && <AskingSite site={site} to="signIn" />}
      <PendingCodeLink ctx={ctx} returnTo={returnTo} />
      <LinkForm
        ctx={ctx}
        action={signUpAction}
        returnTo={returnTo}
        email={site?.loginHint}
        sends={byCode ? "code" : "link"}
      />
      {config.ssoProviders.length > 0 && <Divider>{t("signIn.or")}</Divider>}
      <SsoButtons providers={config.ssoProviders} action={ssoAction} returnTo={returnTo} />
      <LegalNotice />
      <Aside question={t("signUp.start.haveAccount")} href={signInPath(returnTo)}>
        {t("signIn.title")}
      </Aside>
    </Page>
  );
}
