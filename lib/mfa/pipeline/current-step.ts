import { VERIFIERS } from "#lib/mfa/factors/registry";
import type { Prompt } from "#lib/mfa/factors/verifier";
import { attemptsLeft } from "#lib/mfa/machine/attempts";
import type { Context } from "#lib/model/context";
import type { Method } from "#lib/model/factor-types";
import { activeOfType, realFactors } from "#lib/model/holdings";
import { DEFAULT_DESTINATION } from "#lib/model/paths";
import type { RiskReason } from "#lib/model/risk";
import type { SensitiveAction } from "#lib/model/sensitive-actions";
import { deadlineOf, type Session } from "#lib/model/session";
import { readSessionCookie } from "#lib/session/cookies";
import { snapshotByCookie } from "#lib/session/load";
import { openVerification, requestedStepUp } from "#lib/session/verifications";
import { interruptedPath, obstacleTo, recentSuccess, scopeFor, staleDestination } from "./gate.ts";
import { offeredMethods } from "./offers.ts";
import { sendRefusal } from "./sends.ts";

export interface Offer extends Prompt {
  factorType: Method;
  resendInSeconds: number;
}

export interface VerifyingStep {
  step: "verifying";
  /** Null for a sign-in. */
  action: SensitiveAction | null;
  /** This step-up takes the place of one that ran out of time. */
  restarted?: true;
  offers: Offer[];
  /** Types that the account holds, but only suspended or disabled. */
  switchedOff: Method[];
  /** The attempts left for whichever offered method has the fewest. */
  attemptsLeft: number;
  /** Above 0 during a lockout. */
  lockedSeconds: number;
  /** The sign-in will run out before the lockout does, so it must then begin again. */
  endsWhileLocked?: true;
  /** E-mail codes are set up, but a password reset has turned them off. */
  emailCodesOff?: true;
  /** Not empty when risk has asked for a second factor. */
  secondFactorReasons: RiskReason[];
}

export interface VerifiedStep {
  step: "verified";
  redirectTo: string;
  recoveryCodesLeft?: number;
  usedPass?: true;
  /** True for a minute after the success. Later, the page goes straight to `redirectTo`. */
  justNow: boolean;
}

export type Step =
  VerifyingStep | VerifiedStep | { step: "stale"; redirectTo: string } | { step: "anonymous" };

/** Where the visitor's verification stands. It only reads, so reloads and second tabs are harmless. */
export async function currentStep(ctx: Context): Promise<Step> {
  const snapshot = await snapshotByCookie(ctx, await readSessionCookie(ctx));
  if (!snapshot) return { step: "anonymous" };
  const { account, session, superseded } = snapshot;
  if (superseded) return { step: "stale", redirectTo: interruptedPath(ctx, session) };
  const verification = openVerification(ctx, session);
  if (!verification) return stepAfterVerification(ctx, session);

  const blocked = obstacleTo(ctx, account, verification);
  if (blocked?.name === "stale")
    return { step: "stale", redirectTo: staleDestination(snapshot, verification) };
  const offered = offeredMethods(ctx, snapshot, verification);
  const endsWhileLocked =
    blocked && !verification.action && account.attempts.lockedUntil >= deadlineOf(ctx, verification);
  const hasEmailCodes = activeOfType(snapshot, "EMAIL").length > 0;
  return {
    step: "verifying",
    action: verification.action,
    ...(verification.action && verification.restarted && { restarted: true }),
    offers: offered.map((method) => ({
      factorType: method,
      resendInSeconds: sendRefusal(ctx, account, method)?.retryAfterSeconds ?? 0,
      ...VERIFIERS[method].describe?.(scopeFor(ctx, snapshot, verification, method)),
    })),
    switchedOff: [...new Set(realFactors(snapshot).map(({ type }) => type))].filter(
      (type) => activeOfType(snapshot, type).length === 0,
    ),
    attemptsLeft: Math.min(
      ...[undefined, ...offered].map((each) => attemptsLeft(account.attempts, ctx.config, each)),
    ),
    lockedSeconds: blocked?.retryAfterSeconds ?? 0,
    ...(endsWhileLocked && { endsWhileLocked }),
    ...(hasEmailCodes && account.emailCodesBarred && !offered.includes("EMAIL") && { emailCodesOff: true }),
    secondFactorReasons: verification.reasons.filter((reason) => reason !== "new-device"),
  };
}

/** Each tab goes on to where its own verification led, however long ago that verification ended. */
function stepAfterVerification(ctx: Context, session: Session): Step {
  const stepUp = requestedStepUp(ctx, session);
  if (stepUp?.status === "cancelled") return { step: "stale", redirectTo: stepUp.cancelTo };
  const recent = recentSuccess(session, ctx.now());
  if (recent && (!stepUp || stepUp.id === recent.verificationId)) {
    const { redirectTo, recoveryCodesLeft, usedPass } = recent;
    return { step: "verified", redirectTo, recoveryCodesLeft, usedPass, justNow: true };
  }
  const { action, redirectTo = DEFAULT_DESTINATION } = session.proof?.success ?? {};
  const afterSignIn = action ? DEFAULT_DESTINATION : redirectTo;
  return { step: "verified", redirectTo: stepUp?.returnTo ?? afterSignIn, justNow: false };
}
