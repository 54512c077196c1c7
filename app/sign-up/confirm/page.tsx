import { getTranslations } from "next-intl/server";
import { openLink } from "#lib/links/links";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { DeadLink } from "@/components/links/dead-link";
import { PasswordForm } from "@/components/links/password-form";
import { SignUpClosed } from "@/components/sign-in/sign-up-closed";
import { LegalNotice } from "@/components/site/legal-notice";
import { Page } from "@/components/ui/page";
import { confirmAction } from "../actions";

export const generateMetadata = titled((t) => t("signUp.confirm.title"));

export default async function ConfirmPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  if (!ctx.config.SIGN_UP) return <SignUpClosed config={ctx.config} />;
  const { token } = await readQuery(searchParams);
  const opened = await openLink(ctx, "signUp", token);
  if (!opened) return <DeadLink config={ctx.config} purpose="signUp" />;

  const t = await getTranslations();
  return (
    <Page title={t("signUp.confirm.title")} lede={t("signUp.confirm.lede")}>
      <PasswordForm
        action={confirmAction}
        token={token}
        email={opened.link.email}
        label={t("signIn.password")}
        submit={t("signUp.confirm.submit")}
      />
      <LegalNotice />
    </Page>
  );
}
