import type { Changes } from "#lib/accounts/commit";
import { PASS_NOTE } from "#lib/mfa/factors/help-desk-pass";
import { recoveryCodesLeft } from "#lib/mfa/factors/recovery-code";
import { learnFrom } from "#lib/mfa/risk/signals";
import type { Context } from "#lib/model/context";
import { highest, type MfaLevel } from "#lib/model/factor-types";
import { activeOfType } from "#lib/model/holdings";
import type { Success } from "#lib/model/outcomes";
import type { Surroundings } from "#lib/model/risk";
import { SENSITIVE_ACTIONS } from "#lib/model/sensitive-actions";
import { fullSessionSeconds, type LastSuccess, type Session, type StepUp } from "#lib/model/session";
import { restsOnMailbox } from "#lib/model/sign-in-code";
import { randomToken } from "#lib/platform/keys";
import { SECOND, secondsUntil } from "#lib/platform/time";
import { addTrustToken, hashToken, writeSessionCookie } from "#lib/session/cookies";
import { isResetter } from "#lib/session/familiar";
import { noteStrongFactor } from "#lib/session/stop-recovery";
import { newTrustedDevice } from "#lib/session/trusted-devices";
import { endedStepUp, saveVerification } from "#lib/session/verifications";
import type { Decision } from "./decide.ts";
import { successOf, type Verifying } from "./gate.ts";
import { landingFor } from "./offers.ts";
import { withSendsAnswered } from "./sends.ts";

export interface Completion {
  level: MfaLevel;
  factorFallback: boolean;
  seen: Surroundings;
  rememberDevice?: boolean;
  accepted?: LastSuccess["answer"];
}

/** Makes the session full under a new token, and records how it was verified. */
export function complete(
  ctx: Context,
  verifying: Verifying,
  changes: Changes,
  { level: judgedLevel, factorFallback, seen, rememberDevice, accepted }: Completion,
): Decision<Success> {
  const { account, session, verification } = verifying;
  const { action, passed } = verification;
  const now = ctx.now();
  const level = levelAfterFirstStep(verifying, judgedLevel);
  const token = randomToken();
  const usedRecovery = passed.includes("RECOVERY_CODE");
  const usedPass = verification.challenges.RECOVERY_CODE === PASS_NOTE;
  const success = {
    verificationId: verification.id,
    action,
    redirectTo: landingFor(ctx, verifying, verification.returnTo),
    answer: accepted,
    recoveryCodesLeft: usedRecovery && !usedPass ? codesLeftAfter(verifying, changes) : undefined,
    usedPass: usedPass || undefined,
  };
  const expiresAt = action
    ? session.expiresAt
    : new Date(now + fullSessionSeconds(ctx.config, account.role) * SECOND);

  const updated = {
    id: session.id,
    ...(action && saveVerification(session, passedStepUp(ctx, verification))),
    tokenHash: hashToken(ctx, token),
    previousTokenHash: session.tokenHash,
    state: "full",
    verification: null,
    proof: { level, at: now, factorIds: verification.passedFactorIds, success },
    // A password is no second factor, so confirming one leaves these as they were.
    ...(level !== "none" && {
      mfaLevel: highest([session.mfaLevel, level]),
      mfaAt: new Date(now),
      factorTypes: passed,
      factorFallback,
    }),
    browser: seen.browser,
    place: seen.place?.name ?? session.place,
    lastSeenAt: new Date(now),
    expiresAt,
  } satisfies Partial<Session>;

  // A recovery code suggests a lost device, so using one ends all trust, and trusts no new device.
  const trust =
    rememberDevice && !action && !usedRecovery ? newTrustedDevice(ctx, account.id, seen, session.via) : null;
  const hasShownMailbox = session.via === "code" || passed.includes("EMAIL") || isResetter(ctx, account);
  const verified: Changes = {
    ...changes,
    account: {
      ...changes.account,
      ...learnFrom(account, seen, now),
      sends: withSendsAnswered(account, passed),
      locale: ctx.visitor.locale,
      ...(hasShownMailbox && { emailVerified: true }),
    },
    session: updated,
    trustDevice: trust?.row,
    events: trust ? [{ outcome: "DEVICE_TRUSTED" }, ...(changes.events ?? [])] : changes.events,
  };
  if (level === "strong")
    noteStrongFactor(ctx, { account, changes: verified }, session.via ?? verification.via ?? null);
  return {
    changes: verified,
    async afterwards() {
      const cookie = { id: session.id, token, state: "full" } as const;
      await writeSessionCookie(ctx, cookie, secondsUntil(expiresAt.getTime(), now));
      if (trust) addTrustToken(ctx, trust.token);
    },
    result: successOf({ ...session, ...updated }, now),
  };
}

/**
 * After a sign-in by mailed code, a second mailed code proves nothing new. The password does count as a second step.
 */
function levelAfterFirstStep({ session, verification }: Verifying, level: MfaLevel): MfaLevel {
  if (level === "strong" || !restsOnMailbox(session)) return level;
  return !verification.action && verification.passed.includes("PASSWORD") ? "basic" : "none";
}

function passedStepUp({ config, now }: Context, stepUp: StepUp): StepUp {
  const expiresAt = now() + config.MFA_STEP_UP_SECONDS * SECOND;
  const grant = SENSITIVE_ACTIONS[stepUp.action].singleUse ? { expiresAt } : undefined;
  return { ...endedStepUp(stepUp, "passed", now()), grant };
}

function codesLeftAfter(verifying: Verifying, changes: Changes): number {
  const patched = activeOfType(verifying, "RECOVERY_CODE").map((set) => ({
    ...set,
    ...changes.factors?.find(({ id }) => id === set.id),
  }));
  return recoveryCodesLeft(patched);
}
