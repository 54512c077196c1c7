import { getTranslations } from "next-intl/server";
import { openLink } from "#lib/links/links";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { AfterReset } from "@/components/links/after-reset";
import { DeadLink } from "@/components/links/dead-link";
import { PasswordForm } from "@/components/links/password-form";
import { Page } from "@/components/ui/page";
import { resetPasswordAction } from "./actions";

export const generateMetadata = titled((t) => t("passwordReset.choose.title"));

export default async function ResetPasswordPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const { token } = await readQuery(searchParams);
  const profile = (await openLink(ctx, "reset", token))?.profile;
  if (!profile) return <DeadLink config={ctx.config} purpose="reset" />;

  const t = await getTranslations("passwordReset.choose");
  return (
    <Page title={t("title")} lede={t("lede")}>
      <AfterReset ctx={ctx} profile={profile} />
      <PasswordForm
        action={resetPasswordAction}
        token={token}
        email={profile.account.email}
        label={t("label")}
        submit={t("submit")}
      />
    </Page>
  );
}
