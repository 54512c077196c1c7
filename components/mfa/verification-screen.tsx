import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { readableEmail } from "#lib/accounts/email-address";
import type { VerifiedStep, VerifyingStep } from "#lib/mfa/pipeline/current-step";
import { METHODS, type Method } from "#lib/model/factor-types";
import { withQuery } from "#lib/model/paths";
import { EmailAddress } from "@/components/ui/email-address";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { Alternatives, MethodList } from "./alternatives";
import { AuthenticatorStep, PasswordStep, RecoveryStep } from "./code-steps";
import type { VerificationEndpoints, MethodProps } from "./endpoints";
import { Locked } from "./locked";
import { PromptElsewhere, PromptFailure, PushStep } from "./push-step";
import { SecurityKeyStep } from "./security-key-step";
import { SentCodeStep } from "./sent-code-step";
import { StepWatcher } from "./step-watcher";
import { TimeSync } from "./time-sync";
import { Verified } from "./verified";

const STEPS: Record<Method, (props: MethodProps) => ReactNode | Promise<ReactNode>> = {
  WEBAUTHN: SecurityKeyStep,
  TOTP: AuthenticatorStep,
  PUSH: PushStep,
  SMS: SentCodeStep,
  EMAIL: SentCodeStep,
  RECOVERY_CODE: RecoveryStep,
  PASSWORD: PasswordStep,
};

interface Props {
  endpoints: VerificationEndpoints;
  step: VerifyingStep | VerifiedStep;
  /** `method` picks a factor; `show` is "methods", "lost" or "clock"; `lost` is the method said to be lost. */
  query: { method?: string; show?: string; lost?: string };
}

/** It depends only on the session and the URL, so Back, reload and a second tab all show the current state. */
export async function VerificationScreen({ endpoints: given, step, query }: Props) {
  const lostMethod = METHODS.find((method) => method === query.lost);
  const endpoints = { ...given, path: withQuery(given.path, { lost: lostMethod }) };
  if (step.step === "verified") return <Verified endpoints={endpoints} step={step} lost={lostMethod} />;
  const t = await getTranslations();
  const offer = step.offers.find(({ factorType }) => factorType === query.method) ?? step.offers[0];
  const isLocked = step.lockedSeconds > 0;
  const prompt = step.offers.find(({ factorType }) => factorType === "PUSH");

  const frame = (title: string, body: ReactNode, lede?: string) => (
    <Page
      key={title}
      kicker={t(step.action ? "verify.stepUpKicker" : "verify.kicker")}
      title={title}
      lede={lede}
    >
      {endpoints.email && (
        <p className="small">
          {t(step.action ? "verify.signedInAs" : "verify.signingInAs")}{" "}
          <strong>
            <EmailAddress email={readableEmail(endpoints.email)} />
          </strong>
        </p>
      )}
      {step.switchedOff.map((type) => (
        <Notice key={type}>{t("verify.switchedOff", { method: t(`site.methods.${type}`) })}</Notice>
      ))}
      {step.emailCodesOff && <Notice>{t("verify.emailCodesOff")}</Notice>}
      {body}
      <StepWatcher statusUrl={endpoints.statusUrl} step={step} waits={isLocked || Boolean(offer?.sent)} />
      <Form action={endpoints.cancel}>
        <Submit className="link-button small">{t("verify.cancel")}</Submit>
      </Form>
    </Page>
  );

  if (isLocked) return frame(t("verify.locked.title"), <Locked endpoints={endpoints} step={step} />);
  const openPrompt = prompt && <PromptElsewhere endpoints={endpoints} step={step} offer={prompt} />;
  if (!offer || query.show === "methods" || query.show === "lost") {
    const lost = !offer || query.show === "lost";
    const list = (
      <>
        {prompt && offer === prompt && <PromptFailure endpoints={endpoints} step={step} offer={prompt} />}
        <MethodList endpoints={endpoints} step={step} current={offer?.factorType} lost={lost} />
        {openPrompt}
      </>
    );
    return frame(t(lost ? "verify.lost.title" : "verify.methods.title"), list);
  }
  if (query.show === "clock") {
    const check = (
      <>
        <TimeSync endpoints={endpoints} />
        {openPrompt}
      </>
    );
    return frame(t("verify.clock.title"), check, t("verify.clock.lede"));
  }

  const MethodStep = STEPS[offer.factorType];
  const body = (
    <>
      {step.restarted && <Notice>{t("verify.restarted")}</Notice>}
      {step.secondFactorReasons.length > 0 && (
        <Notice>
          <p>
            <strong>{t("verify.secondFactor")}</strong>
          </p>
          {step.secondFactorReasons.map((reason) => (
            <p key={reason}>{t(`site.risks.${reason}`)}</p>
          ))}
        </Notice>
      )}
      <MethodStep key={offer.factorType} endpoints={endpoints} step={step} offer={offer} />
      {offer !== prompt && openPrompt}
      <Alternatives endpoints={endpoints} step={step} offer={offer} />
    </>
  );
  const why = step.action
    ? t("verify.stepUpLede", { action: t(`site.actions.${step.action}`) })
    : offer.factorType === "PASSWORD"
      ? t("verify.password.afterCode")
      : undefined;
  return frame(t(`verify.titles.${offer.factorType}`), body, why);
}
