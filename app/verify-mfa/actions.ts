"use server";

import { verifyPath } from "#lib/model/paths";
import { newSignInTabId, withVerificationId, SIGN_IN_ID } from "#lib/session/verifications";
import { formAction, type Submitted } from "#lib/web/form-action";
import { cancelVerification, requestChallenge, submitAnswer } from "#lib/web/verification-forms";

/** A form posts to the URL of its page, which names its step-up. */
function onScreen(form: Submitted<"public">, newId?: string) {
  const { verificationId = newId } = form.ctx.visitor;
  const ctx = withVerificationId(form.ctx, verificationId ?? SIGN_IN_ID);
  return { ...form, ctx, path: verifyPath(verificationId), leadTo: (destination: string) => destination };
}

// "public": these act on a partial session, which the pipeline checks for itself.
export const answerAction = formAction("public", (form) => submitAnswer(onScreen(form)));
export const challengeAction = formAction("public", (form) =>
  requestChallenge(onScreen(form, form.fields.factorType === "PUSH" ? newSignInTabId() : undefined)),
);
export const cancelAction = formAction("public", (form) => cancelVerification(onScreen(form)));
