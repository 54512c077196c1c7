import { getTranslations } from "next-intl/server";
import { PASSWORD_LENGTH } from "#lib/accounts/password-rules";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Page } from "@/components/ui/page";
import { PasswordField } from "@/components/ui/password-field";
import { SECURITY_PATH } from "../paths";
import { changePasswordAction } from "./actions";

export const generateMetadata = titled((t) => t("securityPage.password.section"));

export default async function ChangePasswordPage() {
  const { visit } = await guard("signed-in");
  const t = await getTranslations();
  const title = t(`securityPage.password.${visit.account.passwordHash ? "title" : "set"}`);
  return (
    <Page kicker={t("securityPage.title")} title={title} lede={t("securityPage.password.lede")}>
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
      <p>
        <a href={SECURITY_PATH}>{t("securityPage.back")}</a>
      </p>
    </Page>
  );
}
