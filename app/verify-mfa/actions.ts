"use server";

import { verifyPath } from "#lib/model/paths";
import type { Config } from "#lib/platform/config";
import { declining, waitsForSite } from "#lib/provider/way-back";
import { newSignInTabId, withVerificationId, SIGN_IN_ID } from "#lib/session/verifications";
import { formAction, type Submitted } from "#lib/web/form-action";
import { cancelVerification, requestChallenge, submitAnswer } from "#lib/web/verification-forms";

/** A form posts to the URL of its page, which names its step-up. */
function onScreen(form: Submitted<"public">, newId?: string) {
  const { verificationId = newId } = form.ctx.visitor;
  const ctx = withVerificationId(form.ctx, verificationId ?? SIGN_IN_ID);
  return { ...form, ctx, path: verifyPath(verificationId), leadTo: (destination: string) => destination };
}

/**
 * In sign-in-only mode, a reader who cancels signing in goes back to the connected site that sent them, or to the
 * paper.
 */
function afterCancel({ APP_URL, PAPER_URL }: Config, destination: string): string {
  const { pathname, searchParams } = new URL(destination, APP_URL);
  if (!PAPER_URL || pathname !== "/sign-in") return destination;
  const returnTo = searchParams.get("returnTo") ?? "";
  return waitsForSite(returnTo) ? declining(returnTo) : PAPER_URL;
}

// "public": these act on a partial session, which the pipeline checks for itself.
export const answerAction = formAction("public", (form) => submitAnswer(onScreen(form)));
export const challengeAction = formAction("public", (form) =>
  requestChallenge(onScreen(form, form.fields.factorType === "PUSH" ? newSignInTabId() : undefined)),
);
export const cancelAction = formAction("public", (form) =>
  cancelVerification({
    ...onScreen(form),
    leadTo: (destination) => afterCancel(form.ctx.config, destination),
  }),
);
