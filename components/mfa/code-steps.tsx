import { getTranslations } from "next-intl/server";
import { TOTP_PERIOD_SECONDS } from "#lib/mfa/factors/totp";
import { withQuery } from "#lib/model/paths";
import { Countdown } from "@/components/ui/countdown";
import { Field } from "@/components/ui/fields";
import { Notice } from "@/components/ui/notice";
import { PasswordField } from "@/components/ui/password-field";
import { AnswerForm, CodeField } from "./answer-form";
import type { MethodProps } from "./endpoints";

export async function AuthenticatorStep(props: MethodProps) {
  const t = await getTranslations("verify");
  const { expiresInSeconds, periodSeconds = TOTP_PERIOD_SECONDS, digits = [6], drifted } = props.offer;
  const label = digits.length === 1 ? t("totp.label", { digits: digits.join() }) : t("totp.labelAnyLength");
  const countdown = expiresInSeconds !== undefined && (
    <Countdown
      seconds={expiresInSeconds}
      period={periodSeconds}
      format="seconds"
      text={t("totp.expires", { time: "{time}" })}
    />
  );
  return (
    <AnswerForm {...props}>
      {drifted && (
        <Notice>
          {t("totp.drifted")}{" "}
          <a href={withQuery(props.endpoints.path, { method: "TOTP", show: "clock" })}>{t("clock.link")}</a>
        </Notice>
      )}
      <CodeField label={label} countdown={countdown} autoFocus={!props.endpoints.withoutAutoFocus} />
    </AnswerForm>
  );
}

export async function RecoveryStep(props: MethodProps) {
  const t = await getTranslations("verify.recovery");
  return (
    <AnswerForm {...props}>
      <Field
        name="code"
        className="mono"
        label={t("label")}
        hint={t("hint")}
        autoComplete="off"
        autoCapitalize="characters"
        spellCheck={false}
        autoFocus
        required
      />
    </AnswerForm>
  );
}

export async function PasswordStep(props: MethodProps) {
  const t = await getTranslations("verify.password");
  return (
    <AnswerForm {...props}>
      <PasswordField label={t("label")} autoComplete="current-password" autoFocus />
    </AnswerForm>
  );
}
