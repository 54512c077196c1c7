import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import { PASSWORD_LENGTH } from "#lib/accounts/password-rules";
import type { FormAction } from "#lib/web/form-state";
import { Field, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { PasswordField } from "@/components/ui/password-field";
import styles from "./password-form.module.css";

interface Props {
  action: FormAction;
  token: string | undefined;
  email: string;
  label: string;
  submit: string;
}

/** The e-mail address is a field so that a password manager files the password under it. */
export async function PasswordForm({ action, token, email, label, submit }: Props) {
  const t = await getTranslations();
  return (
    <Form action={action} values={{ token }}>
      <Field
        name="email"
        // A field of the type "email" would spell the domain in punycode.
        dir="ltr"
        label={t("signIn.email")}
        defaultValue={readableEmail(email)}
        autoComplete="username"
        className={styles.fixed}
        readOnly
      />
      <PasswordField
        label={label}
        hint={t("passwordRules.hint", PASSWORD_LENGTH)}
        autoComplete="new-password"
      />
      <Submit>{submit}</Submit>
    </Form>
  );
}
