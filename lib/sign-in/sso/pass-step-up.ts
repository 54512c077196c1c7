import { complete } from "#lib/mfa/pipeline/complete-verification";
import { decide, type Decision } from "#lib/mfa/pipeline/decide";
import { obstacleTo } from "#lib/mfa/pipeline/gate";
import { observe, weighRisk } from "#lib/mfa/risk/signals";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Success } from "#lib/model/outcomes";
import { openVerification } from "#lib/session/verifications";
import type { Assertion } from "./provider.ts";
import { stepUpDetour } from "./step-up-detour.ts";

/**
 * A fresh single sign-on passes the step-up of a reader who has no password and no factor. The session stays, with
 * the form that the step-up interrupted. Returns null if it passes no step-up, and is then an ordinary sign-in.
 */
export async function passStepUp(
  ctx: Context,
  { id }: Account,
  { ageSeconds }: Assertion,
): Promise<Success | null> {
  const { config, visitor } = ctx;
  if (!visitor.verificationId || ageSeconds === null || ageSeconds >= config.MFA_STEP_UP_SECONDS) return null;
  const seen = await observe(ctx, id);

  return decide(ctx, (snapshot): Decision<Success | null> => {
    if (snapshot?.account.id !== id || snapshot.superseded) return { result: null };
    const { account, session } = snapshot;
    const verification = openVerification(ctx, session);
    if (!verification?.action || !stepUpDetour(snapshot, verification)) return { result: null };
    const isDenied = weighRisk(ctx, account, seen, session.browser).action === "deny";
    if (isDenied || obstacleTo(ctx, account, verification)) return { result: null };

    const events = [{ outcome: "SIGNED_IN", details: { via: "sso", action: verification.action } } as const];
    const completion = { level: "none", factorFallback: false, seen } as const;
    return complete(ctx, { ...snapshot, verification }, { events }, completion);
  });
}
