import { getTranslations } from "next-intl/server";
import type { FormAction } from "#lib/web/form-state";
import { Field, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { PasswordField } from "@/components/ui/password-field";
import { CarriedEmail } from "./carried-email";
import { Divider } from "./divider";
import styles from "./sign-in.module.css";

interface Props {
  action: FormAction;
  returnTo: string;
  /** The e-mail address to start from. */
  email?: string;
  offersCode: boolean;
}

/**
 * One e-mail address, and under it the two ways to go on: a mailed code, which most readers choose, and the
 * password.
 */
export async function FirstStepForm({ action, returnTo, email, offersCode }: Props) {
  const t = await getTranslations();
  return (
    <Form action={action} values={{ returnTo }} className={`stack ${styles.firstStep}`}>
      <Field
        name="email"
        type="email"
        label={t("signIn.email")}
        defaultValue={email}
        autoComplete="username webauthn"
        autoFocus
        required
      />
      <CarriedEmail />
      {offersCode && (
        <>
          {/* Enter presses a form's first button, which must not ask for a code when a password was typed. */}
          <button type="submit" className={styles.defaultButton} tabIndex={-1} aria-hidden />
          <Submit name="with" value="code">
            {t("signInCode.send")}
          </Submit>
          <Divider>{t("signIn.orPassword")}</Divider>
        </>
      )}
      <PasswordField label={t("signIn.password")} autoComplete="current-password" required={!offersCode} />
      <Submit name="with" value="password" className={offersCode ? "button secondary" : "button"}>
        {t("signIn.submit")}
      </Submit>
    </Form>
  );
}
