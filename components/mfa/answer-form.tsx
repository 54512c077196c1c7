import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { duration } from "#lib/i18n/translator";
import { Field, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import type { MethodProps } from "./endpoints";
import { RememberBox } from "./remember-box";

export const answerValues = ({ offer }: MethodProps) => ({ factorType: offer.factorType });

export async function RememberDevice({ endpoints, step, offer }: MethodProps) {
  if (!endpoints.verificationId || step.action || offer.factorType === "RECOVERY_CODE") return null;
  const t = await getTranslations();
  const label = t("verify.remember", { life: duration(t, endpoints.config.MFA_TRUST_SECONDS) });
  return <RememberBox verificationId={endpoints.verificationId} label={label} />;
}

export async function AnswerForm({ children, ...props }: MethodProps & { children: ReactNode }) {
  const t = await getTranslations("verify");
  return (
    <Form action={props.endpoints.answer} values={answerValues(props)}>
      {children}
      <RememberDevice {...props} />
      <Submit>{t("submit")}</Submit>
    </Form>
  );
}

/** One text input with no length limit, so that nothing pasted is cut. */
export function CodeField({
  label,
  hint,
  countdown,
  autoFocus = true,
}: {
  label: string;
  hint?: string;
  countdown?: ReactNode;
  autoFocus?: boolean;
}) {
  return (
    <Field
      name="code"
      type="text"
      className="digits"
      label={label}
      hint={hint}
      countdown={countdown}
      inputMode="numeric"
      autoComplete="one-time-code"
      spellCheck={false}
      autoFocus={autoFocus}
      required
    />
  );
}
