import { getTranslations } from "next-intl/server";
import type { Offer } from "#lib/mfa/pipeline/current-step";
import { withQuery } from "#lib/model/paths";
import { Countdown } from "@/components/ui/countdown";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { answerValues, RememberDevice } from "./answer-form";
import type { MethodProps } from "./endpoints";
import { PushWatcher } from "./push-watcher";
import { RememberedChoice } from "./remember-box";

const isPromptOpen = ({ status }: Offer) => status === "waiting" || status === "approved";

export async function PushStep(props: MethodProps) {
  const t = await getTranslations();
  const { endpoints, offer } = props;
  const { status, number } = offer;
  const isOpen = isPromptOpen(offer);
  return (
    <>
      {isOpen && (
        <Form action={endpoints.answer} values={answerValues(props)}>
          {number ? <PromptNumber {...props} number={number} /> : <p>{t("verify.push.finishing")}</p>}
          <RememberDevice {...props} />
          {number && endpoints.approverUrl && (
            <a className="button" href={endpoints.approverUrl}>
              {t("verify.push.openApprover")}
            </a>
          )}
          <PushWatcher statusUrl={endpoints.statusUrl} label={t("verify.push.approved")} />
        </Form>
      )}
      <PromptFailure {...props} />
      {/* This form stays while a prompt is open, because it shows the message about a failed delivery. */}
      <Form action={endpoints.challenge} values={{ factorType: "PUSH" }}>
        {!status && <p>{t("verify.push.intro")}</p>}
        {!isOpen && <Submit>{t(status ? "verify.push.resend" : "verify.push.send")}</Submit>}
      </Form>
    </>
  );
}

async function PromptNumber({ endpoints, offer, number }: MethodProps & { number: string }) {
  const t = await getTranslations("verify.push");
  const { config, approverUrl } = endpoints;
  return (
    <>
      <p>{t(approverUrl ? "noteNumber" : "typeNumber")}</p>
      <p className="figure" dir="ltr" data-testid="push-number">
        {number.slice(0, 3)} {number.slice(3)}
      </p>
      <Countdown
        className="small"
        seconds={offer.expiresInSeconds ?? 0}
        text={t("waiting", { time: "{time}" })}
      />
      {!approverUrl && (
        <p className="small">{t("noNotification", { address: `${new URL(config.APP_URL).host}/approve` })}</p>
      )}
    </>
  );
}

/** Keeps waiting for an open prompt while the reader looks at another method, or at the list of methods. */
export async function PromptElsewhere(props: MethodProps) {
  if (!isPromptOpen(props.offer)) return null;
  const t = await getTranslations("verify.push");
  const { endpoints } = props;
  return (
    <Form action={endpoints.answer} values={answerValues(props)}>
      <Notice>
        {t("stillOpen")} <a href={withQuery(endpoints.path, { method: "PUSH" })}>{t("showNumber")}</a>
      </Notice>
      {endpoints.verificationId && <RememberedChoice verificationId={endpoints.verificationId} />}
      <PushWatcher statusUrl={endpoints.statusUrl} label={t("approved")} />
    </Form>
  );
}

export async function PromptFailure({ step, offer: { status } }: MethodProps) {
  if (!status || status === "waiting" || status === "approved") return null;
  const t = await getTranslations();
  return (
    <Notice tone="error">
      <p>{t(`verify.push.${status}`)}</p>
      <p>{t(status === "timed-out" ? "outcomes.EXPIRED_CODE" : "outcomes.INVALID_CODE")}</p>
      <p>
        <strong>{t("outcomes.attemptsLeft", { count: step.attemptsLeft })}</strong>
      </p>
    </Notice>
  );
}
