import { getTranslations } from "next-intl/server";
import type { FormAction } from "#lib/web/form-state";
import { Field, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { PasswordField } from "@/components/ui/password-field";

/** One form both asks for a recovery and, after the wait, finishes it. */
export async function RecoveryPasswordForm({ action, email }: { action: FormAction; email?: string }) {
  const t = await getTranslations();
  return (
    <Form action={action}>
      <Field
        name="email"
        type="email"
        label={t("signIn.email")}
        defaultValue={email}
        autoComplete="username"
        required
      />
      <PasswordField label={t("signIn.password")} autoComplete="current-password" />
      <Submit>{t("recovery.submit")}</Submit>
    </Form>
  );
}
