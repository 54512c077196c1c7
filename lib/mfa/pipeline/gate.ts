import type { Scope } from "#lib/mfa/factors/verifier";
import { obstacle, type State } from "#lib/mfa/machine/transition";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import type { Method } from "#lib/model/factor-types";
import { activeOfType } from "#lib/model/holdings";
import type { Refusal, Success } from "#lib/model/outcomes";
import { DEFAULT_DESTINATION, signInPath } from "#lib/model/paths";
import { deadlineOf, type Session, type StepUp, type Verification, type Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { clearSessionCookie } from "#lib/session/cookies";
import { ambiguousStepUps } from "#lib/session/earlier-releases";
import { familiarBrowser } from "#lib/session/familiar";
import type { Snapshot } from "#lib/session/load";
import { endedStepUp, openVerification, saveVerification } from "#lib/session/verifications";
import { noteIpWait } from "#lib/throttle/sign-in-waits";
import type { Decision } from "./decide.ts";

/** For this long after a success, a repeated answer, a reload or a second tab is told about it. */
export const RECENT_MS = 60 * SECOND;

export type Verifying = Snapshot & { verification: Verification };

export function machineState(
  { attempts }: Account,
  { startedAt, firstOffered, passed }: Verification,
): State {
  return { attempts, startedAt, firstOffered, passed };
}

export const obstacleTo = ({ config, now }: Context, account: Account, verification: Verification) =>
  obstacle(machineState(account, verification), config, now());

export function recentSuccess({ proof }: Session, now: number) {
  return proof && now - proof.at < RECENT_MS ? proof.success : undefined;
}

export function successOf(session: Session, now: number): Success {
  const { redirectTo = DEFAULT_DESTINATION, recoveryCodesLeft } = recentSuccess(session, now) ?? {};
  const { mfaLevel, factorFallback } = session;
  return { outcome: "SUCCESS", redirectTo, mfaLevel, factorFallback, recoveryCodesLeft };
}

/** For a browser that passed a verification, but never got the response with its new cookie. */
export const interruptedPath = ({ now }: Context, session: Session) =>
  signInPath(recentSuccess(session, now())?.redirectTo, "interrupted");

export function staleDestination({ account }: Visit, verification: Verification): string {
  if (verification.action) return verification.returnTo;
  const wasLocked = account.attempts.lockedUntil > verification.startedAt;
  return signInPath(verification.returnTo, wasLocked ? "locked-out" : "expired");
}

/** Ending a sign-in ends its partial session. Ending a step-up keeps the session. */
export function endVerification(
  ctx: Context,
  { session }: Visit,
  verification: Verification,
  events: AuditDraft[],
) {
  if (!verification.action)
    return { changes: { endSession: session.id, events }, afterwards: () => clearSessionCookie(ctx) };
  const cancelled = endedStepUp(verification, "cancelled", ctx.now());
  return { changes: { session: saveVerification(session, cancelled), events } };
}

/** A stale sign-in ends. A stale step-up is marked, so that further late answers to it are not audited again. */
export function tooLate(ctx: Context, visit: Visit, verification: Verification): Decision<Refusal> {
  const result = { outcome: "SESSION_STALE", redirectTo: staleDestination(visit, verification) } as const;
  const events = [{ outcome: "SESSION_STALE" } as const];
  if (!verification.action) return { ...endVerification(ctx, visit, verification, events), result };
  if (verification.lapsedAt) return { result };
  const lapsed = { ...verification, challenges: {}, lapsedAt: ctx.now() };
  return { changes: { session: saveVerification(visit.session, lapsed), events }, result };
}

/**
 * Refuses a request that could mean several step-ups. It cancels them all, so that the caller's next step-up is the
 * only one.
 */
function refuseToGuess(ctx: Context, { session }: Visit, ambiguous: StepUp[]): Decision<Refusal> {
  const stepUps = session.stepUps.map((each) =>
    ambiguous.includes(each) ? endedStepUp(each, "cancelled", ctx.now()) : each,
  );
  return {
    changes: { session: { id: session.id, stepUps }, events: [{ outcome: "CANCELLED" }] },
    result: { outcome: "SESSION_STALE", redirectTo: DEFAULT_DESTINATION, ambiguous: true },
  };
}

/** A signed-in or familiar browser is not slowed by the failures of others at its IP address. */
export const isExemptFromIpThrottle = (ctx: Context, { account, session }: Visit) =>
  session.state === "full" || familiarBrowser(ctx, account) !== null;

/** Either a verification that may take an answer now, or the reason why not. */
export function gate(ctx: Context, snapshot: Snapshot | null): Verifying | Decision<Refusal> {
  if (!snapshot || snapshot.superseded) {
    const redirectTo = snapshot ? interruptedPath(ctx, snapshot.session) : signInPath(undefined, "expired");
    return { result: { outcome: "SESSION_STALE", redirectTo } };
  }
  const { account, session, ipWaitSeconds } = snapshot;
  const verification = openVerification(ctx, session);
  if (!verification) return { result: { outcome: "FACTOR_UNAVAILABLE" } };
  const ambiguous = ambiguousStepUps(ctx, session);
  if (ambiguous.length > 0) return refuseToGuess(ctx, snapshot, ambiguous);

  const blocked = obstacleTo(ctx, account, verification);
  if (blocked?.name === "stale") return tooLate(ctx, snapshot, verification);
  if (blocked) return { result: { outcome: "LOCKOUT", retryAfterSeconds: blocked.retryAfterSeconds } };
  if (ipWaitSeconds > 0 && !isExemptFromIpThrottle(ctx, snapshot)) {
    const afterwards = () => noteIpWait(ctx, account.email);
    return { afterwards, result: { outcome: "THROTTLED", retryAfterSeconds: ipWaitSeconds } };
  }
  return { ...snapshot, verification };
}

export function scopeFor(
  ctx: Context,
  visit: Visit,
  verification: Pick<Verification, "id" | "challenges" | "startedAt">,
  method: Method,
): Scope {
  return {
    services: ctx,
    locale: ctx.visitor.locale,
    account: visit.account,
    held: activeOfType(visit, method),
    verificationId: verification.id,
    endsAt: deadlineOf(ctx, verification),
    challenge: verification.challenges[method],
  };
}

export function withChallenge(verification: Verification, method: Method, challenge: unknown): Verification {
  return { ...verification, challenges: { ...verification.challenges, [method]: challenge } };
}
