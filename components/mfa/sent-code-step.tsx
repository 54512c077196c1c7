import { getTranslations } from "next-intl/server";
import type { Fields, FormAction } from "#lib/web/form-state";
import { Countdown } from "@/components/ui/countdown";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { AnswerForm, CodeField } from "./answer-form";
import type { MethodProps } from "./endpoints";

export async function SentCodeStep(props: MethodProps) {
  const t = await getTranslations("verify.sent");
  const {
    factorType,
    sentTo = "",
    sent = false,
    mayArrive,
    expiresInSeconds = 0,
    resendInSeconds,
  } = props.offer;
  return (
    <>
      {sent ? (
        <AnswerForm {...props}>
          <CodeField label={t("label", { to: sentTo })} countdown={<CodeLife seconds={expiresInSeconds} />} />
        </AnswerForm>
      ) : (
        <p>{t("intro", { to: sentTo })}</p>
      )}
      <SendCodeForm
        action={props.endpoints.challenge}
        values={{ factorType, again: sent ? "1" : undefined }}
        isResend={sent}
        waitSeconds={sent ? resendInSeconds : 0}
      />
      {mayArrive && (
        <AnswerForm {...props}>
          <CodeField label={t("ifItArrives")} autoFocus={false} />
        </AnswerForm>
      )}
    </>
  );
}

/** How much longer a code that was sent is valid. */
export async function CodeLife({ seconds, refresh }: { seconds: number; refresh?: boolean }) {
  const t = await getTranslations("verify.sent");
  if (seconds <= 0) return t("expired");
  return <Countdown seconds={seconds} text={t("expires", { time: "{time}" })} refresh={refresh} />;
}

interface SendProps {
  action: FormAction;
  values: Fields;
  isResend: boolean;
  waitSeconds: number;
}

export async function SendCodeForm({ action, values, isResend, waitSeconds }: SendProps) {
  const t = await getTranslations("verify.sent");
  return (
    <Form action={action} values={values}>
      <Submit className={isResend ? "button secondary" : "button"}>{t(isResend ? "resend" : "send")}</Submit>
      {waitSeconds > 0 && (
        <Countdown className="small" seconds={waitSeconds} text={t("resendIn", { time: "{time}" })} refresh />
      )}
    </Form>
  );
}
