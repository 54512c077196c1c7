import { NO_ATTEMPTS, type Attempts } from "#lib/model/account";
import { levelOf, type Method } from "#lib/model/factor-types";
import type { Settings } from "#lib/platform/settings";
import { SECOND } from "#lib/platform/time";

export type AttemptPolicy = Pick<
  Settings,
  | "MFA_MAX_ATTEMPTS"
  | "MFA_LOCKOUT_SECONDS"
  | "MFA_MAX_LOCKOUT_SECONDS"
  | "MFA_FACTOR_ATTEMPTS"
  | "MFA_FACTOR_FAILURE_LIMIT"
>;

const SIX_DIGITS: Method[] = ["TOTP", "PUSH", "SMS", "EMAIL"];

/** A "run" is one method's failures since that method last succeeded. */
const runOf = ({ failuresByMethod }: Attempts, method: Method) => failuresByMethod[method] ?? 0;

/** A strong method locks the account each time that its run reaches a multiple of this. */
const runLength = (policy: AttemptPolicy) => Math.max(policy.MFA_FACTOR_ATTEMPTS, policy.MFA_MAX_ATTEMPTS);

/** Whether the method has failed too often. Only 6-digit methods can be guessed, so only they have a limit. */
export const isWornOut = (attempts: Attempts, method: Method, policy: AttemptPolicy) =>
  SIX_DIGITS.includes(method) && runOf(attempts, method) >= policy.MFA_FACTOR_FAILURE_LIMIT;

/** If no method is given, only the account's count is used. */
export function attemptsLeft(attempts: Attempts, policy: AttemptPolicy, method?: Method): number {
  const left = Math.max(1, policy.MFA_MAX_ATTEMPTS - attempts.failures);
  if (!method) return left;
  if (isWornOut(attempts, method, policy)) return 1;
  if (levelOf(method) !== "strong") return left;
  return Math.min(left, runLength(policy) - (runOf(attempts, method) % runLength(policy)));
}

/**
 * Two counts can lock the account: its own count, and a strong method's run. Only a success with that same method
 * resets a run.
 */
export function afterFailure(before: Attempts, method: Method, policy: AttemptPolicy, now: number): Attempts {
  const run = runOf(before, method) + 1;
  const counted = { ...withRun(before, method, run), failures: before.failures + 1 };
  if (attemptsLeft(before, policy, method) > 1) return counted;

  const runs = levelOf(method) === "strong" && run % runLength(policy) === 0 ? run / runLength(policy) : 0;
  const longest = Math.max(policy.MFA_MAX_LOCKOUT_SECONDS, policy.MFA_LOCKOUT_SECONDS);
  // A factor past its limit is normally disabled. If it is the last way in, it stays on, and each further
  // failure doubles the wait, with no upper limit.
  const isSpared = isWornOut(before, method, policy);
  const wait = isSpared
    ? longest * 2 ** (run - policy.MFA_FACTOR_FAILURE_LIMIT)
    : Math.min(policy.MFA_LOCKOUT_SECONDS * 2 ** Math.max(before.lockouts, runs - 1), longest);
  return {
    ...counted,
    failures: 0,
    lockouts: before.lockouts + 1,
    lockedUntil: now + wait * SECOND,
    lockedByRun: isSpared || (runs > 0 && SIX_DIGITS.includes(method)),
  };
}

export const withMethodCleared = (attempts: Attempts, method: Method) => withRun(attempts, method, 0);

function withRun(attempts: Attempts, method: Method, run: number): Attempts {
  return { ...attempts, failuresByMethod: { ...attempts.failuresByMethod, [method]: run } };
}

export function unlocked({ failuresByMethod }: Attempts): Attempts {
  return { ...NO_ATTEMPTS, failuresByMethod };
}

/**
 * A password reset ends a lockout, which a thief of the old password may have caused. But a guesser who holds the
 * mailbox can reset too. So a lock that comes from one factor's own run is ended ("pardoned") only once, until
 * the next strong verification.
 */
export function afterReset(before: Attempts, policy: AttemptPolicy, now: number): Attempts {
  const wornOut = SIX_DIGITS.filter((method) => isWornOut(before, method, policy));
  const needsPardon = (before.lockedByRun && before.lockedUntil > now) || wornOut.length > 0;
  if (!needsPardon) return { ...unlocked(before), pardoned: before.pardoned };
  if (before.pardoned) return before;
  const oneRunShort = Math.max(0, policy.MFA_FACTOR_FAILURE_LIMIT - runLength(policy));
  const eased = wornOut.reduce((attempts, method) => withRun(attempts, method, oneRunShort), before);
  return { ...unlocked(eased), pardoned: true };
}
