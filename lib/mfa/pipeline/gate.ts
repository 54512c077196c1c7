import type { Scope } from "#lib/mfa/factors/verifier";
import { obstacle } from "#lib/mfa/machine/transition";
import type { Context } from "#lib/model/context";
import type { Method } from "#lib/model/factor-types";
import { activeOfType } from "#lib/model/holdings";
import type { Refusal, Success } from "#lib/model/outcomes";
import { DEFAULT_DESTINATION, signInPath } from "#lib/model/paths";
import type { Session, Verification, Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { clearSessionCookie } from "#lib/session/cookies";
import { familiarBrowser } from "#lib/session/familiar";
import type { Snapshot } from "#lib/session/load";
import { machineState, type Decision } from "./decide.ts";

/** How long a success or a lapse is news to a duplicate submit, a reload or a second tab. */
const RECEIPT_MS = 60 * SECOND;

export type Verifying = Snapshot & { verification: Verification };

export function recentReceipt({ proof }: Session, now: number) {
  return proof && now - proof.at < RECEIPT_MS ? proof.receipt : undefined;
}

export function successOf(session: Session, now: number): Success {
  const { redirectTo = DEFAULT_DESTINATION, recoveryCodesLeft } = recentReceipt(session, now) ?? {};
  const { mfaLevel, factorFallback } = session;
  return { outcome: "SUCCESS", redirectTo, mfaLevel, factorFallback, recoveryCodesLeft };
}

export function staleDestination({ account }: Visit, verification: Verification): string {
  if (verification.action) return verification.returnTo;
  const wasLocked = account.attempts.lockedUntil > verification.startedAt;
  return signInPath(verification.returnTo, wasLocked ? "locked-out" : "expired");
}

/** Ending a sign-in ends its partial session; ending a step-up keeps the session. */
export function endVerification(ctx: Context, { session }: Visit) {
  return session.state === "partial"
    ? { changes: { endSession: session.id }, afterwards: () => clearSessionCookie(ctx) }
    : { changes: { session: { id: session.id, verification: null } } };
}

/** A stale sign-in ends. A stale step-up stays, dead, so that the next one can say why it starts again. */
export function tooLate(ctx: Context, visit: Visit, verification: Verification): Decision<Refusal> {
  const result = { outcome: "SESSION_STALE", redirectTo: staleDestination(visit, verification) } as const;
  if (verification.lapsedAt) return { result };
  const events = [{ outcome: "SESSION_STALE" } as const];
  if (verification.action) {
    const lapsed = { ...verification, challenges: {}, lapsedAt: ctx.now() };
    return { changes: { session: { id: visit.session.id, verification: lapsed }, events }, result };
  }
  const { changes, afterwards } = endVerification(ctx, visit);
  return { changes: { ...changes, events }, afterwards, result };
}

export function hasJustLapsed(verification: Verification | null, now: number): boolean {
  return verification?.lapsedAt !== undefined && now - verification.lapsedAt < RECEIPT_MS;
}

/** Whoever is signed in, or uses a familiar browser, does not answer for others at their address. */
export const isExemptFromIpThrottle = (ctx: Context, { account, session }: Visit) =>
  session.state === "full" || familiarBrowser(ctx, account) !== null;

/** Either a verification that may take an answer now, or the reason why not. */
export function gate(ctx: Context, snapshot: Snapshot | null): Verifying | Decision<Refusal> {
  const now = ctx.now();
  if (!snapshot || snapshot.superseded) {
    const redirectTo = snapshot
      ? signInPath(recentReceipt(snapshot.session, now)?.redirectTo, "interrupted")
      : signInPath(undefined, "expired");
    return { result: { outcome: "SESSION_STALE", redirectTo } };
  }
  const { account, session, ipWaitSeconds } = snapshot;
  const { verification } = session;
  if (!verification) return { result: { outcome: "FACTOR_UNAVAILABLE" } };

  const blocked = obstacle(machineState(account, verification), ctx.config, now);
  if (blocked?.name === "stale") return tooLate(ctx, snapshot, verification);
  if (blocked) return { result: { outcome: "LOCKOUT", retryAfterSeconds: blocked.retryAfterSeconds } };
  if (ipWaitSeconds > 0 && !isExemptFromIpThrottle(ctx, snapshot))
    return { result: { outcome: "THROTTLED", retryAfterSeconds: ipWaitSeconds } };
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
    endsAt: verification.startedAt + ctx.config.MFA_PARTIAL_SESSION_SECONDS * SECOND,
    challenge: verification.challenges[method],
  };
}

export function withChallenge(verification: Verification, method: Method, challenge: unknown): Verification {
  return { ...verification, challenges: { ...verification.challenges, [method]: challenge } };
}
