// The forms of a sign-in by mailed code. The site's pages and the simulator share them.
import { redirect } from "next/navigation";
import type { SignInResult } from "#lib/mfa/pipeline/open-session";
import { explainRefusal } from "#lib/model/explain-refusal";
import { isRefusal, type Refusal } from "#lib/model/outcomes";
import { leadingTo, safePath } from "#lib/model/paths";
import { CODE_PATH } from "#lib/model/sign-in-code";
import { readCodeFlow } from "#lib/sign-in/code/flow";
import { requestSignInCode, type CodeRequest } from "#lib/sign-in/code/request";
import { signUpAfterCode, verifySignInCode } from "#lib/sign-in/code/verify";
import { problem, type FormState } from "./form-state.ts";
import { refusalState, type VerificationForm } from "./verification-forms.ts";

type CodeForm = Pick<VerificationForm, "ctx" | "t" | "fields"> & Partial<Pick<VerificationForm, "leadTo">>;

const goTo = ({ leadTo }: CodeForm, destination: string): never =>
  redirect(leadTo?.(destination) ?? destination);

export async function askForCode(form: CodeForm, request: CodeRequest): Promise<FormState> {
  const result = await requestSignInCode(form.ctx, request);
  // With the destination in the URL, the masthead's links on that page keep it too.
  const codePage = leadingTo(CODE_PATH, safePath(request.returnTo));
  if (!isRefusal(result)) return goTo(form, codePage);
  // The code's page has the next step: a code that is on its way already, or the way round a pause.
  if (result.outcome === "THROTTLED" && (result.justSent || result.codesPaused)) return goTo(form, codePage);
  return notSent(form, result);
}

export async function resendCode(form: CodeForm): Promise<FormState> {
  const flow = await readCodeFlow(form.ctx);
  // The page is drawn again, and leads back to the start.
  if (!flow) return {};
  const result = await requestSignInCode(form.ctx, flow);
  return isRefusal(result)
    ? notSent(form, result)
    : { tone: "success", message: form.t("verify.sent.again") };
}

export const submitCode = async (form: CodeForm) =>
  follow(form, await verifySignInCode(form.ctx, { code: form.fields.code, returnTo: form.fields.returnTo }));

export const acceptAccount = async (form: CodeForm) => follow(form, await signUpAfterCode(form.ctx));

function follow(form: CodeForm, result: SignInResult): FormState {
  if ("redirectTo" in result) return goTo(form, result.redirectTo);
  if (!isRefusal(result)) return goTo(form, "/verify-mfa");
  // The page is drawn again, with the offer of an account.
  if (result.outcome === "NO_ACCOUNT") return {};
  const state = refusalState(form.t, result);
  if (!("attemptsLeft" in result) || result.attemptsLeft > 0) return state;
  return { ...state, detail: result.outcome === "INVALID_CODE" ? form.t("signInCode.usedUp") : undefined };
}

function notSent({ t }: CodeForm, refusal: Refusal): FormState {
  if (refusal.outcome !== "DELIVERY_FAILED")
    return problem(explainRefusal(t, refusal), refusal.outcome === "INVALID_FORMAT" ? "email" : undefined);
  if (refusal.undeliverable) return problem(t("signInCode.noSuchMailbox"), "email");
  return { ...problem(t("signInCode.mailDown")), detail: t("signInCode.otherWays") };
}
