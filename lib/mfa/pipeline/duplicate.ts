/*
 * The answer that just succeeded may arrive again, from a program that retries or from a second tab. It is
 * told SUCCESS again, and gets no cookie. A form that is sent twice never comes this far: see `web/receipts.ts`.
 */
import { VERIFIERS } from "#lib/mfa/factors/registry";
import type { Context } from "#lib/model/context";
import type { Method } from "#lib/model/factor-types";
import { activeOfType } from "#lib/model/holdings";
import type { Outcome } from "#lib/model/outcomes";
import type { Visit } from "#lib/model/session";
import { requestedStepUp } from "#lib/session/verifications";
import type { Decision } from "./decide.ts";
import { recentSuccess, scopeFor, successOf } from "./gate.ts";

/** A password is left out of the hash: it stays valid, so no fast hash of it may be stored. */
export function fingerprintOf({ keys }: Context, verificationId: string, method: Method, answer: unknown) {
  return keys.hash("accepted", verificationId, method, method === "PASSWORD" ? "" : JSON.stringify(answer));
}

/** Null unless `input` repeats the answer that the session's last success accepted. */
export async function answerDuplicate(
  ctx: Context,
  visit: Visit,
  method: Method,
  input: unknown,
): Promise<Decision<Outcome> | null> {
  const { session } = visit;
  const success = recentSuccess(session, ctx.now());
  if (success?.answer?.method !== method) return null;
  const id = success.verificationId;
  if ((requestedStepUp(ctx, session)?.id ?? id) !== id) return null;
  const answer = VERIFIERS[method].read(input, activeOfType(visit, method));
  if (answer === null || fingerprintOf(ctx, id, method, answer) !== success.answer.fingerprint) return null;

  if (method === "PASSWORD") {
    const scope = scopeFor(ctx, visit, { id, challenges: {}, startedAt: ctx.now() }, method);
    if ((await VERIFIERS[method].judge(scope, answer)).kind !== "right") {
      // This wrong guess is not counted, so a second one must not be possible.
      const changes = { session: { id: session.id, proof: withoutAcceptedAnswer(visit) } };
      return { changes, result: { outcome: "FACTOR_UNAVAILABLE" } };
    }
  }
  return { result: successOf(session, ctx.now()) };
}

/** The session's proof, changed so that no later answer counts as a repeat. */
export const withoutAcceptedAnswer = ({ session: { proof } }: Visit) =>
  proof?.success && { ...proof, success: { ...proof.success, answer: undefined } };
