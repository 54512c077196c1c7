import { getTranslations } from "next-intl/server";
import { Countdown } from "@/components/ui/countdown";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { AnswerForm, CodeField } from "./answer-form";
import type { MethodProps } from "./endpoints";

export async function SentCodeStep(props: MethodProps) {
  const t = await getTranslations("verify.sent");
  const { factorType, sentTo = "", sent, expiresInSeconds = 0, resendInSeconds } = props.offer;
  const life =
    expiresInSeconds > 0 ? (
      <Countdown seconds={expiresInSeconds} text={t("expires", { time: "{time}" })} />
    ) : (
      t("expired")
    );
  return (
    <>
      {sent ? (
        <AnswerForm {...props}>
          <CodeField label={t("label", { to: sentTo })} countdown={life} />
        </AnswerForm>
      ) : (
        <p>{t("intro", { to: sentTo })}</p>
      )}
      <Form action={props.endpoints.challenge} values={{ factorType, again: sent ? "1" : undefined }}>
        <Submit className={sent ? "button secondary" : "button"}>{t(sent ? "resend" : "send")}</Submit>
        {resendInSeconds > 0 && (
          <Countdown
            className="small"
            seconds={resendInSeconds}
            text={t("resendIn", { time: "{time}" })}
            refresh
          />
        )}
      </Form>
    </>
  );
}
