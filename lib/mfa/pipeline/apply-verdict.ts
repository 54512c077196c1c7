import type { Changes } from "#lib/accounts/commit";
import { VERIFIERS } from "#lib/mfa/factors/registry";
import type { Judged } from "#lib/mfa/factors/verifier";
import { transition, type Effect, type Event } from "#lib/mfa/machine/transition";
import { observe, weighRisk } from "#lib/mfa/risk/signals";
import type { Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { FACTOR_TYPES, levelOf, type Method } from "#lib/model/factor-types";
import { activeOfType, realFactors } from "#lib/model/holdings";
import { noticeJob } from "#lib/model/notice";
import type { Outcome } from "#lib/model/outcomes";
import { signInPath } from "#lib/model/paths";
import { clearSessionCookie } from "#lib/session/cookies";
import { saveVerification } from "#lib/session/verifications";
import { ipThrottle, countFailure } from "#lib/throttle/back-off";
import { complete, type Completion } from "./complete-verification.ts";
import type { Decision } from "./decide.ts";
import { machineState, tooLate, withChallenge, type Verifying } from "./gate.ts";
import { offeredMethods } from "./offers.ts";

/** Puts a factor's verdict through the machine, and turns the transition into changes and an answer. */
export async function applyVerdict(
  ctx: Context,
  verifying: Verifying,
  method: Method,
  verdict: Judged,
  request: Pick<Completion, "rememberDevice" | "accepted"> = {},
): Promise<Decision<Outcome>> {
  const { account, session } = verifying;
  const seen = await observe(ctx, account.id);
  const risk = weighRisk(ctx, account, seen, session.browser);
  const event: Event =
    verdict.kind === "right"
      ? { type: "right", method, risk, hasNoSecond: hasNoSecond(verifying, method) }
      : {
          type: "wrong",
          method,
          failure: verdict.failure,
          details: verdict.details,
          isLastWay: isLastWay(ctx, verifying, method),
        };

  const before = machineState(account, verifying.verification);
  const { state, result, effects } = transition(before, event, ctx.config, ctx.now());
  // The verification went stale while the answer was being judged. The answer is not used up.
  if (result.name === "stale" || result.name === "cancelled") {
    return tooLate(ctx, verifying, verifying.verification);
  }

  const passedNow = verdict.kind === "right" && verdict.update ? [verdict.update.id] : [];
  const verification = {
    ...withChallenge(verifying.verification, method, verdict.challenge),
    passed: state.passed,
    passedFactorIds: [...(verifying.verification.passedFactorIds ?? []), ...passedNow],
    restarted: undefined,
    ...(result.name === "second-factor" && { reasons: risk.reasons }),
  };
  const caused = changesFor(ctx, verifying, verdict, [...(verdict.effects ?? []), ...effects]);
  const recovered = verdict.kind === "right" && method === "RECOVERY_CODE";
  const lostFactor = caused.factors?.some(({ status }) => status !== undefined);
  const changes: Changes = {
    ...caused,
    account: { attempts: state.attempts, ...(recovered && verdict.spentPass && { pass: verdict.spentPass }) },
    session: saveVerification(session, verification),
    endTrust: recovered || lostFactor,
  };
  const afterwards = () => countAgainstIp(ctx);

  switch (result.name) {
    case "retry":
      return { changes, afterwards, result: { outcome: result.failure, attemptsLeft: result.attemptsLeft } };
    case "locked":
      return {
        changes,
        afterwards,
        result: { outcome: "LOCKOUT", retryAfterSeconds: result.retryAfterSeconds },
      };
    case "second-factor": {
      const factorTypes = offeredMethods(ctx, verifying, verification);
      return { changes, result: { outcome: "ADDITIONAL_FACTOR_REQUIRED", factorTypes } };
    }
    case "denied":
      return {
        changes: { ...changes, session: undefined, endSession: session.id },
        afterwards: () => clearSessionCookie(ctx),
        result: {
          outcome: "RISK_DENY",
          redirectTo: signInPath(verification.returnTo, "denied", risk.reasons),
        },
      };
    case "verified":
      return complete(ctx, { ...verifying, verification }, changes, { ...result, seen, ...request });
  }
}

/**
 * Whether the account has no other factor that raised risk could ask for. Backup codes do not count, or every journey
 * abroad would use one up.
 */
function hasNoSecond(verifying: Verifying, method: Method): boolean {
  const hasShownMailbox =
    method === "EMAIL" || (method === "PASSWORD" && verifying.verification.via === "code");
  return hasShownMailbox && realFactors(verifying).every(({ type }) => type === "EMAIL");
}

/**
 * Whether this method is the account's last way in. E-mail codes do not count as another way, because a password
 * reset turns them off and they cannot replace a strong factor.
 */
function isLastWay(ctx: Context, profile: Profile, method: Method): boolean {
  return !FACTOR_TYPES.some((type) => {
    const held = type !== method && levelOf(type) === "strong" ? activeOfType(profile, type) : [];
    return held.length > 0 && (VERIFIERS[type].isUsable?.(ctx, held) ?? true);
  });
}

function changesFor(ctx: Context, verifying: Verifying, verdict: Judged, effects: Effect[]): Changes {
  const used = verdict.kind === "right" ? { lastUsedAt: new Date(ctx.now()) } : {};
  const patches = new Map(verdict.update && [[verdict.update.id, { ...verdict.update, ...used }]]);
  const { action, via } = verifying.verification;
  // Only a passkey is named here, because every other first step has an audit event of its own.
  const alone = via === "passkey" && !action && { via };
  const byPass = verdict.kind === "right" && verdict.spentPass && { pass: true };
  const changes: Required<Pick<Changes, "events" | "jobs">> = { events: [], jobs: [] };

  for (const effect of effects) {
    if (effect.type === "audit") {
      changes.events.push({
        ...effect.event,
        details: { ...effect.event.details, action: action ?? undefined, ...alone, ...byPass },
      });
    } else if (effect.type === "notify") {
      changes.jobs.push(noticeJob(ctx, effect.notice));
    } else {
      for (const { id } of activeOfType(verifying, effect.method))
        patches.set(id, { id, status: "disabled" });
    }
  }
  return { ...changes, factors: [...patches.values()] };
}

/** The attempt has already been counted, so an error here must not turn its answer into "try again". */
async function countAgainstIp(ctx: Context): Promise<void> {
  if (!ctx.visitor.ip) return;
  await countFailure(ctx, ipThrottle(ctx)).catch((err: unknown) =>
    ctx.log.error({ err }, "a failure could not be counted against its IP address"),
  );
}
