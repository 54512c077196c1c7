import { getTranslations } from "next-intl/server";
import { ACCOUNTS_PATH } from "#lib/admin/paths";
import { STAFF_ROLES } from "#lib/model/roles";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { RoleOptions } from "@/components/admin/role-options";
import { Field, Select, Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Page } from "@/components/ui/page";
import { inviteStaffAction } from "./actions";

export const generateMetadata = titled((t) => t("admin.invite.title"));

export default async function InviteStaffPage() {
  await guard("view-admin");
  const t = await getTranslations("admin");
  return (
    <Page kicker={t("kicker")} title={t("invite.title")} lede={t("invite.lede")}>
      <GuardedForm id="invite-staff" action={inviteStaffAction}>
        <Field
          name="email"
          type="email"
          label={t("columns.email")}
          hint={t("invite.hint")}
          autoComplete="off"
          required
        />
        <Select name="role" label={t("columns.role")} hint={t("invite.roles")}>
          <RoleOptions roles={STAFF_ROLES} />
        </Select>
        <Submit>{t("invite.submit")}</Submit>
      </GuardedForm>
      <p>
        <a href={ACCOUNTS_PATH}>{t("invite.back")}</a>
      </p>
    </Page>
  );
}
