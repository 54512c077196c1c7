import { headers } from "next/headers";
import { redirect } from "next/navigation";
import type { Translator } from "#lib/i18n/translator";
import { cancel } from "#lib/mfa/pipeline/cancel";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { verify } from "#lib/mfa/pipeline/verify";
import type { Context } from "#lib/model/context";
import { explainRefusal } from "#lib/model/explain-refusal";
import { isRefusal, MALFORMED, type Outcome, type Refusal } from "#lib/model/outcomes";
import { withQuery } from "#lib/model/paths";
import { challengeBody } from "./api-schemas.ts";
import { problem, type Fields, type FormState } from "./form-state.ts";
import { requestPath } from "./request.ts";

/** A form sent from a verification screen, with the URL of that screen. */
export interface VerificationForm {
  ctx: Context;
  t: Translator;
  fields: Fields;
  /** The screen's own URL. */
  path: string;
  /** Turns a destination that the pipeline names into the URL to go to. */
  leadTo(destination: string): string;
  /** Called with the pipeline's outcome. */
  onOutcome?(result: Outcome): void;
}

export async function submitAnswer(form: VerificationForm): Promise<FormState> {
  const { ctx, fields } = form;
  const factorType = challengeBody.safeParse(fields).data?.factorType;
  if (!factorType) return refusalState(form.t, MALFORMED);
  const answer = fields.code ?? fields.password ?? parseJson(fields.credential);
  const rememberDevice = fields.rememberDevice === "on";
  const result = await verify(ctx, { factorType, answer, rememberDevice });
  form.onOutcome?.(result);
  // The page's script is sent the redrawn screen with this answer. A redirect would cost a second request.
  if (result.outcome === "SUCCESS" && (await headers()).has("next-action")) return {};
  const state = await follow(form, result);
  if (factorType === "WEBAUTHN" && "attemptsLeft" in result)
    return { ...state, message: `${form.t("verify.key.refused")} ${state.message}` };
  const isWrongPassword = factorType === "PASSWORD" && result.outcome === "INVALID_CODE";
  return isWrongPassword ? { ...state, message: form.t("verify.password.wrong"), field: "password" } : state;
}

export async function requestChallenge(form: VerificationForm): Promise<FormState> {
  const factorType = challengeBody.safeParse(form.fields).data?.factorType;
  if (!factorType) return refusalState(form.t, MALFORMED);
  const screenUrl = withQuery(await stillLost(form.path), { method: factorType });
  const result = await challenge(form.ctx, factorType, screenUrl);
  form.onOutcome?.(result);
  if (result.outcome !== "CHALLENGE_READY") return follow(form, result);
  if (result.options) return { data: result.options };
  if (form.fields.again) return { tone: "success", message: form.t("verify.sent.again") };
  redirect(screenUrl);
}

export async function cancelVerification(form: VerificationForm): Promise<FormState> {
  redirect(form.leadTo((await cancel(form.ctx)).redirectTo));
}

/** Keeps the method that the reader reported lost in the URL, so that the success page can offer to replace it. */
async function stillLost(path: string): Promise<string> {
  const [, query] = (await requestPath()).split("?");
  return withQuery(path, { lost: new URLSearchParams(query).get("lost") ?? undefined });
}

async function follow({ ctx, t, path, leadTo }: VerificationForm, result: Outcome): Promise<FormState> {
  if (result.outcome === "PENDING") return problem(t("verify.push.notYet"));
  // The screen draws a success, a second factor and a lockout from the session itself.
  if (!isRefusal(result)) redirect(await stillLost(path));
  if ("redirectTo" in result) redirect(leadTo(result.redirectTo));
  // The verification may have ended in another tab. This tab then goes on to the same destination.
  const step = result.outcome === "FACTOR_UNAVAILABLE" ? await currentStep(ctx) : null;
  if (step && "redirectTo" in step) redirect(leadTo(step.redirectTo));
  return result.outcome === "LOCKOUT" ? {} : refusalState(t, result);
}

export function refusalState(t: Translator, refusal: Refusal): FormState {
  const isAboutAnswer = "attemptsLeft" in refusal || refusal.outcome === "INVALID_FORMAT";
  return {
    ...problem(explainRefusal(t, refusal), isAboutAnswer ? "code" : undefined),
    detail:
      "attemptsLeft" in refusal ? t("outcomes.attemptsLeft", { count: refusal.attemptsLeft }) : undefined,
  };
}

export function parseJson(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? "");
  } catch {
    return undefined;
  }
}
