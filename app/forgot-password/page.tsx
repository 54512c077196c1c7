import { getTranslations } from "next-intl/server";
import { duration } from "#lib/i18n/translator";
import { linkSeconds } from "#lib/links/links";
import { safePath, signInPath } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { LinkForm } from "@/components/links/link-form";
import { Aside } from "@/components/ui/aside";
import { Page } from "@/components/ui/page";
import { forgotPasswordAction } from "./actions";

export const generateMetadata = titled((t) => t("passwordReset.ask.title"));

export default async function ForgotPasswordPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const returnTo = safePath((await readQuery(searchParams)).returnTo);
  const visit = await requestVisit();
  const email = visit?.session.state === "full" ? visit.account.email : undefined;

  const t = await getTranslations();
  const life = duration(t, linkSeconds(ctx.config, "reset"));
  return (
    <Page title={t("passwordReset.ask.title")} lede={t("passwordReset.ask.lede", { life })}>
      <LinkForm ctx={ctx} action={forgotPasswordAction} returnTo={returnTo} email={email} />
      {!email && (
        <Aside question={t("passwordReset.ask.remembered")} href={signInPath(returnTo)}>
          {t("signIn.title")}
        </Aside>
      )}
    </Page>
  );
}
