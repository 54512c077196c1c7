import { getTranslations } from "next-intl/server";
import { isStillInvited } from "#lib/admin/invite";
import { openLink } from "#lib/links/links";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { DeadLink } from "@/components/links/dead-link";
import { PasswordForm } from "@/components/links/password-form";
import { Page } from "@/components/ui/page";
import { acceptInvitationAction } from "./actions";

export const generateMetadata = titled((t) => t("links.invitation.title"));

export default async function InvitationPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const { token } = await readQuery(searchParams);
  const profile = (await openLink(ctx, "invite", token))?.profile;
  if (!profile || !isStillInvited(profile)) return <DeadLink config={ctx.config} purpose="invite" />;

  const [t, roles] = await Promise.all([getTranslations("links.invitation"), getTranslations("site.roles")]);
  const { email, role } = profile.account;
  return (
    <Page title={t("title")} lede={t("lede", { role: roles(role) })}>
      <PasswordForm
        action={acceptInvitationAction}
        token={token}
        email={email}
        label={t("label")}
        submit={t("submit")}
      />
    </Page>
  );
}
