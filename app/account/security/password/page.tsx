import { getTranslations } from "next-intl/server";
import { PASSWORD_LENGTH } from "#lib/accounts/password-rules";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { AccountPage } from "@/components/account/account-page";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { PasswordField } from "@/components/ui/password-field";
import { changePasswordAction } from "./actions";

export const generateMetadata = titled((t) => t("securityPage.password.section"));

export default async function ChangePasswordPage() {
  const { visit } = await guard("signed-in");
  const t = await getTranslations();
  const title = t(`securityPage.password.${visit.account.passwordHash ? "title" : "set"}`);
  return (
    <AccountPage kicker={t("securityPage.title")} title={title} lede={t("securityPage.password.lede")}>
      <GuardedForm id="change-password" action={changePasswordAction}>
        {/* Tells a password manager whose password this is. */}
        <input type="email" autoComplete="username" value={visit.account.email} readOnly hidden />
        <PasswordField
          label={t("securityPage.password.label")}
          hint={t("passwordRules.hint", PASSWORD_LENGTH)}
          autoComplete="new-password"
          autoFocus
        />
        <Submit>{title}</Submit>
      </GuardedForm>
    </AccountPage>
  );
}
