import type { Attempts } from "#lib/model/account";
import type { AuditDraft } from "#lib/model/event";
import { highest, levelOf, type Method, type MfaLevel } from "#lib/model/factor-types";
import type { Notice } from "#lib/model/notice";
import type { Failure } from "#lib/model/outcomes";
import type { RiskDecision } from "#lib/model/risk";
import type { Settings } from "#lib/platform/settings";
import { SECOND, secondsUntil } from "#lib/platform/time";
import {
  afterFailure,
  attemptsLeft,
  isWornOut,
  unlocked,
  withMethodCleared,
  type AttemptPolicy,
} from "./attempts.ts";

export type Policy = AttemptPolicy & Pick<Settings, "MFA_PARTIAL_SESSION_SECONDS">;

/** A verification under way. */
export interface State {
  attempts: Attempts;
  startedAt: number;
  firstOffered: Method | null;
  /** The methods passed so far. While a verification is open, this is empty unless risk requires a second method. */
  passed: Method[];
}

export type Event =
  | { type: "wrong"; method: Method; failure: Failure; details?: AuditDraft["details"]; isLastWay?: boolean }
  | { type: "right"; method: Method; risk: RiskDecision; hasNoSecond?: boolean }
  | { type: "cancel" };

export type Obstacle = { name: "stale" } | { name: "locked"; retryAfterSeconds: number };

type Result =
  | Obstacle
  | { name: "retry"; failure: Failure; attemptsLeft: number }
  | { name: "second-factor" }
  | { name: "verified"; level: MfaLevel; factorFallback: boolean }
  | { name: "denied" }
  | { name: "cancelled" };

export type Effect =
  | { type: "audit"; event: AuditDraft }
  | { type: "notify"; notice: Notice }
  | { type: "disable"; method: Method };

export interface Transition {
  state: State;
  result: Result;
  effects: Effect[];
}

const audit = (event: AuditDraft): Effect => ({ type: "audit", event });
const notify = (notice: Notice): Effect => ({ type: "notify", notice });

/** The reason why no answer can be judged now, or null if there is none. */
export function obstacle(state: State, policy: Policy, now: number): Obstacle | null {
  if (now - state.startedAt > policy.MFA_PARTIAL_SESSION_SECONDS * SECOND) return { name: "stale" };
  const retryAfterSeconds = secondsUntil(state.attempts.lockedUntil, now);
  return retryAfterSeconds > 0 ? { name: "locked", retryAfterSeconds } : null;
}

/** A pure function. The results "verified", "denied", "cancelled" and "stale" end the verification. */
export function transition(state: State, event: Event, policy: Policy, now: number): Transition {
  if (event.type === "cancel") {
    return { state, result: { name: "cancelled" }, effects: [audit({ outcome: "CANCELLED" })] };
  }
  const blocked = obstacle(state, policy, now);
  if (blocked) {
    const effects = blocked.name === "stale" ? [audit({ outcome: "SESSION_STALE" })] : [];
    return { state, result: blocked, effects };
  }
  return event.type === "wrong" ? fail(state, event, policy, now) : pass(state, event);
}

function fail(state: State, event: Event & { type: "wrong" }, policy: Policy, now: number): Transition {
  const { method, failure, details, isLastWay } = event;
  const effects = [audit({ outcome: failure, factorType: method, details })];
  let attempts = afterFailure(state.attempts, method, policy, now);

  if (method !== "PASSWORD" && isWornOut(attempts, method, policy) && !isLastWay) {
    attempts = withMethodCleared(attempts, method);
    effects.push(
      { type: "disable", method },
      audit({ outcome: "FACTOR_DISABLED", factorType: method }),
      notify({ kind: "factor-disabled", factorType: method }),
    );
  }

  const next = { ...state, attempts };
  const retryAfterSeconds = secondsUntil(attempts.lockedUntil, now);
  if (retryAfterSeconds === 0) {
    const result = { name: "retry", failure, attemptsLeft: attemptsLeft(attempts, policy, method) } as const;
    return { state: next, result, effects };
  }
  effects.push(
    audit({ outcome: "LOCKOUT", factorType: method, details: { seconds: retryAfterSeconds } }),
    notify({ kind: "lockout" }),
  );
  return { state: next, result: { name: "locked", retryAfterSeconds }, effects };
}

function pass(state: State, { method, risk, hasNoSecond }: Event & { type: "right" }): Transition {
  const passed = [...new Set([...state.passed, method])];
  const next = { ...state, passed, attempts: withMethodCleared(state.attempts, method) };
  const factorFallback = passed[0] !== state.firstOffered;
  const record = (outcome: AuditDraft["outcome"]) =>
    audit({ outcome, factorType: method, factorFallback, details: { reasons: risk.reasons, ...risk.trip } });

  if (risk.action === "deny") {
    const effects = [record("RISK_DENY"), notify({ kind: "risk-denied", reasons: risk.reasons })];
    return { state: next, result: { name: "denied" }, effects };
  }

  // Once risk has required a second factor, it stays required, even if the next request looks harmless.
  const secondOwed = risk.action === "second-factor" || state.passed.length > 0;
  const lacksSecond = secondOwed && passed.length < 2 && method !== "WEBAUTHN";
  if (lacksSecond && !hasNoSecond) {
    return {
      state: next,
      result: { name: "second-factor" },
      effects: [record("ADDITIONAL_FACTOR_REQUIRED")],
    };
  }

  const effects = [record("SUCCESS")];
  if (lacksSecond) effects.push(notify({ kind: "risk-allowed", reasons: risk.reasons }));
  else if (risk.reasons.includes("new-device")) effects.push(notify({ kind: "new-device" }));
  const level = highest(passed.map(levelOf));
  const pardoned = level === "strong" ? undefined : next.attempts.pardoned;
  return {
    state: { ...next, attempts: { ...unlocked(next.attempts), pardoned } },
    result: { name: "verified", level, factorFallback },
    effects,
  };
}
