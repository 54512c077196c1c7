import { readRecoveryCode } from "#lib/mfa/factors/recovery-code";
import { VERIFIERS } from "#lib/mfa/factors/registry";
import { attemptsLeft } from "#lib/mfa/machine/attempts";
import type { Context } from "#lib/model/context";
import type { Method } from "#lib/model/factor-types";
import type { Outcome } from "#lib/model/outcomes";
import { deviceToken, keepDeviceCookie } from "#lib/session/cookies";
import { applyVerdict } from "./apply-verdict.ts";
import { decide, type Decision } from "./decide.ts";
import { gate, scopeFor, type Verifying } from "./gate.ts";
import { offeredMethods } from "./offers.ts";
import { answerDuplicate, fingerprintOf } from "./duplicate.ts";

export interface VerifyRequest {
  factorType: Method;
  /** A code, a password or a WebAuthn credential, as it arrived. Phone approval has no answer. */
  answer?: unknown;
  rememberDevice?: boolean;
}

/** Checks one answer. Sign-ins and step-ups both use this, whether from a form, the JSON API or the simulator. */
export async function verify(ctx: Context, request: VerifyRequest): Promise<Outcome> {
  const stopTimer = ctx.metrics.verificationSeconds.startTimer({ factor: request.factorType });
  if (!deviceToken(ctx)) keepDeviceCookie(ctx);
  const outcome = await decide<Outcome>(ctx, async (snapshot) => {
    const method = methodMeant(request, ["RECOVERY_CODE"]);
    const duplicate = snapshot && (await answerDuplicate(ctx, snapshot, method, request.answer));
    if (duplicate) return duplicate;
    const verifying = gate(ctx, snapshot);
    return "result" in verifying ? verifying : judge(ctx, verifying, request);
  });
  stopTimer();
  return outcome;
}

async function judge(ctx: Context, verifying: Verifying, request: VerifyRequest): Promise<Decision<Outcome>> {
  const { account, verification } = verifying;
  const offered = offeredMethods(ctx, verifying, verification);
  const method = methodMeant(request, [...offered, ...verification.passed]);
  // A factor that was already passed is not judged again, so a program that retries loses no attempt.
  if (verification.passed.includes(method)) {
    return { result: { outcome: "ADDITIONAL_FACTOR_REQUIRED", factorTypes: offered } };
  }
  if (!offered.includes(method)) return { result: { outcome: "FACTOR_UNAVAILABLE" } };

  const verifier = VERIFIERS[method];
  const scope = scopeFor(ctx, verifying, verification, method);
  const answer = verifier.read(request.answer, scope.held);
  if (answer === null) {
    const expected = verifier.describe?.(scope).digits ? "longerCode" : verifier.expects;
    return { result: { outcome: "INVALID_FORMAT", expected } };
  }

  const verdict = await verifier.judge(scope, answer);
  switch (verdict.kind) {
    case "waiting":
      return { result: { outcome: "PENDING" } };
    case "already-counted":
      return {
        result: {
          outcome: verdict.failure,
          attemptsLeft: attemptsLeft(account.attempts, ctx.config, method),
        },
      };
    default:
      return applyVerdict(ctx, verifying, method, verdict, {
        rememberDevice: request.rememberDevice,
        accepted: { method, fingerprint: fingerprintOf(ctx, verification.id, method, answer) },
      });
  }
}

/** A backup code that was typed into a 6-digit field is recognised by its format, and judged as a backup code. */
function methodMeant({ factorType, answer }: VerifyRequest, offered: Method[]): Method {
  const isRecoveryCode =
    VERIFIERS[factorType].expects === "code" && offered.includes("RECOVERY_CODE") && readRecoveryCode(answer);
  return isRecoveryCode ? "RECOVERY_CODE" : factorType;
}
