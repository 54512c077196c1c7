import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { verifyPath } from "#lib/model/paths";
import { linkedProviders } from "#lib/self-service/linked-providers";
import { openVerification } from "#lib/session/verifications";
import { stepUpDetour } from "#lib/sign-in/sso/step-up-detour";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { SsoButtons } from "@/components/sign-in/sso-buttons";
import { Aside } from "@/components/ui/aside";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import { cancelAction } from "../../verify-mfa/actions";
import { ssoAction } from "../actions";

export const generateMetadata = titled((t) => t("sso.again.title"));

/** The step-up for a reader who has only single sign-on. Signing in again at the provider counts as the verification. */
export default async function SignInAgainPage() {
  const { ctx, visit } = await guard("own-security");
  const verification = openVerification(ctx, visit.session);
  if (!verification?.action || !stepUpDetour(visit, verification)) redirect("/verify-mfa");

  const t = await getTranslations();
  const providers = (await linkedProviders(ctx, visit.account)).flatMap(({ provider }) => provider ?? []);
  const { action, returnTo } = verification;
  return (
    <Page
      kicker={t("verify.stepUpKicker")}
      title={t("sso.again.title")}
      lede={t("sso.again.lede", { action: t(`site.actions.${action}`) })}
    >
      <SsoButtons providers={providers} action={ssoAction} returnTo={returnTo} afresh />
      {ctx.senders.mail && (
        <Aside
          question={t("sso.again.noProvider")}
          href={verifyPath(ctx.visitor.verificationId, "/verify-mfa?method=EMAIL")}
        >
          {t("signInCode.send")}
        </Aside>
      )}
      <Form action={cancelAction}>
        <Submit className="link-button small">{t("verify.cancel")}</Submit>
      </Form>
    </Page>
  );
}
