import { transition } from "#lib/mfa/machine/transition";
import type { Context } from "#lib/model/context";
import { DEFAULT_DESTINATION, signInPath } from "#lib/model/paths";
import { openVerification, requestedStepUp } from "#lib/session/verifications";
import { decide, type Decision } from "./decide.ts";
import { endVerification, machineState } from "./gate.ts";

interface Cancelled {
  outcome: "CANCELLED";
  redirectTo: string;
}

const cancelled = (redirectTo: string): Cancelled => ({ outcome: "CANCELLED", redirectTo });

export function cancel(ctx: Context): Promise<Cancelled> {
  return decide(ctx, (snapshot): Decision<Cancelled> => {
    if (!snapshot || snapshot.superseded) return { result: cancelled(signInPath(undefined, "cancelled")) };
    const verification = openVerification(ctx, snapshot.session);
    if (!verification) {
      return { result: cancelled(requestedStepUp(ctx, snapshot.session)?.cancelTo ?? DEFAULT_DESTINATION) };
    }

    const state = machineState(snapshot.account, verification);
    const { effects } = transition(state, { type: "cancel" }, ctx.config, ctx.now());
    const events = effects.flatMap((effect) => (effect.type === "audit" ? [effect.event] : []));
    const redirectTo = verification.action
      ? verification.cancelTo
      : signInPath(verification.returnTo, "cancelled");
    return { ...endVerification(ctx, snapshot, verification, events), result: cancelled(redirectTo) };
  });
}
