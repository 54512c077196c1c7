/*
 * Finds the verification that a request is about, and stores changes to it.
 *
 * All tabs share one session, and so does anyone with a copy of its cookies. So each step-up has a signed id,
 * given only to the tab or program that began it. A page has that id in its URL, and no cookie holds it.
 */
import type { SessionPatch } from "#lib/accounts/commit";
import type { Context, Services } from "#lib/model/context";
import type { Session, SignIn, StepUp, Verification } from "#lib/model/session";
import { randomToken, sameSecret } from "#lib/platform/keys";
import { claimStepUp, stepUpWithoutSignedId } from "./earlier-releases.ts";

/** What a sign-in's screen sends as its verification id, so that its answer cannot pass a step-up. */
export const SIGN_IN_ID = "sign-in";

/** A secret id for the tab that asks for a push prompt at sign-in. Only that tab can collect the approval. */
export const newSignInTabId = () => `${SIGN_IN_ID}.${randomToken().slice(0, 22)}`;

/** The hash of the request's `newSignInTabId`, if it has one. */
export function signInTab({ keys, visitor: { verificationId } }: Context): string | undefined {
  return verificationId?.startsWith(`${SIGN_IN_ID}.`) ? keys.hash("sign-in-tab", verificationId) : undefined;
}

export const signedStepUpId = ({ keys }: Services, id: string) =>
  `${id}.${keys.hash("step-up", id).slice(0, 22)}`;

export const withVerificationId = (ctx: Context, verificationId: string | null | undefined): Context =>
  verificationId ? { ...ctx, visitor: { ...ctx.visitor, verificationId } } : ctx;

/** The step-up that the request is about, whether it is open or has ended. */
export function requestedStepUp(ctx: Context, session: Session): StepUp | undefined {
  const { verificationId = "" } = ctx.visitor;
  const named = session.stepUps.find(({ id }) => sameSecret(verificationId, signedStepUpId(ctx, id)));
  return named ? claimStepUp(named, "signedId") : stepUpWithoutSignedId(ctx, session);
}

/** The sign-in or open step-up that the request may answer. */
export function openVerification(ctx: Context, session: Session): Verification | null {
  if (session.verification) return withoutOtherTabsPrompt(ctx, session.verification);
  const stepUp = requestedStepUp(ctx, session);
  return stepUp?.status === "open" ? stepUp : null;
}

/** Collecting an approval takes no code, so a copy of the cookies could otherwise collect it first. */
function withoutOtherTabsPrompt(ctx: Context, signIn: SignIn): SignIn {
  const tab = (signIn.challenges.PUSH as { tab?: string } | undefined)?.tab;
  if (!tab || tab === signInTab(ctx)) return signIn;
  return { ...signIn, challenges: { ...signIn.challenges, PUSH: undefined } };
}

/** All of a session's open verifications, whoever began them. */
export const allOpenVerifications = ({ verification, stepUps }: Session): Verification[] =>
  verification ? [verification] : stepUps.filter(({ status }) => status === "open");

/** The change to the session that stores this new state of one of its verifications. */
export function saveVerification({ id, stepUps }: Session, changed: Verification): SessionPatch {
  if (!changed.action) return { id, verification: changed };
  return { id, stepUps: stepUps.map((each) => (each.id === changed.id ? changed : each)) };
}

/** The step-up loses its codes and prompts. It keeps its parked form, which is then sent or shown again. */
export function endedStepUp(stepUp: StepUp, status: "passed" | "cancelled", now: number): StepUp {
  return { ...stepUp, status, endedAt: now, challenges: {} };
}
