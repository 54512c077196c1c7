import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { LINKS } from "#lib/links/links";
import { leadingTo, safePath } from "#lib/model/paths";
import { offersSignInCode } from "#lib/model/sign-in-code";
import { askingSite } from "#lib/provider/way-back";
import { guard, isAvailable } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { AskingSite } from "@/components/provider/asking-site";
import { ArticleLede } from "@/components/sign-in/article-lede";
import { CarryingLink } from "@/components/sign-in/carried-email";
import { Divider } from "@/components/sign-in/divider";
import { FirstStepForm } from "@/components/sign-in/first-step-form";
import { PasskeyButton } from "@/components/sign-in/passkey-button";
import { PendingCodeLink } from "@/components/sign-in/pending-code-link";
import { SignInReason } from "@/components/sign-in/sign-in-reason";
import styles from "@/components/sign-in/sign-in.module.css";
import { SsoButtons } from "@/components/sign-in/sso-buttons";
import { LegalNotice } from "@/components/site/legal-notice";
import { Aside } from "@/components/ui/aside";
import { Form } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { passkeyAction, signInAction, ssoAction } from "./actions";

export const generateMetadata = titled((t) => t("signIn.title"));

export default async function SignInPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const { config } = ctx;
  const query = await readQuery(searchParams);
  const returnTo = safePath(query.returnTo);
  if ((await requestVisit())?.session.state === "full") redirect(returnTo);

  const [t, passkeys] = await Promise.all([getTranslations("signIn"), getTranslations("passkeys")]);
  const article = await ctx.paper.articleAt(ctx, returnTo);
  const site = await askingSite(ctx, returnTo);
  const hasProviders = config.ssoProviders.length > 0;
  const hasDemo = !config.DATABASE_URL && (await isAvailable(ctx, "local"));
  return (
    <Page title={t("title")} lede={article ? <ArticleLede article={article} /> : t("lede")}>
      <SignInReason query={query} />
      {site && <AskingSite site={site} to="signIn" />}
      {query.after === "reset" && <Notice tone="success">{t("afterReset")}</Notice>}
      <PendingCodeLink ctx={ctx} returnTo={returnTo} />
      <FirstStepForm
        action={signInAction}
        returnTo={returnTo}
        email={site?.loginHint}
        offersCode={offersSignInCode(ctx)}
      />
      <p>
        <CarryingLink href={leadingTo(LINKS.reset.askAt, returnTo)}>{t("forgot")}</CarryingLink>
      </p>
      <div className={`stack ${styles.otherWays} ${hasProviders ? "" : "needs-script"}`}>
        <Divider>{t("or")}</Divider>
        <SsoButtons providers={config.ssoProviders} action={ssoAction} returnTo={returnTo} />
        <Form action={passkeyAction} values={{ returnTo }} className="stack needs-script">
          <PasskeyButton texts={{ start: passkeys("signIn"), closed: passkeys("closed") }} />
        </Form>
      </div>
      {config.SIGN_UP && (
        <Aside question={t("newHere")} href={leadingTo(LINKS.signUp.askAt, returnTo)}>
          {t("signUp")}
        </Aside>
      )}
      {/* A provider's button creates the account of a newcomer, with no further page. */}
      {config.SIGN_UP && hasProviders && <LegalNotice />}
      {hasDemo && (
        <p className="small">
          <a href="/test/accounts" target="_blank">
            {t("demo")}
          </a>
        </p>
      )}
    </Page>
  );
}
