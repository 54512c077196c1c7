import { changeAccount } from "#lib/accounts/change";
import { tellPhonesOfPass } from "#lib/delivery/pass-news";
import { hashPass } from "#lib/mfa/factors/help-desk-pass";
import { createPassCode } from "#lib/mfa/factors/recovery-code";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { BY_COMMAND } from "#lib/model/event";
import { hasMfa } from "#lib/model/holdings";
import { rolesManagedBy } from "#lib/model/roles";
import { SECOND } from "#lib/platform/time";
import { budget, spend } from "#lib/throttle/budget";

export type PassResult =
  | { outcome: "issued"; pass: string; expiresAt: Date }
  | { outcome: "capped"; retryAfterSeconds: number }
  | { outcome: "not-allowed" | "suspended" | "no-factor" };

/**
 * Issues a help desk pass, which takes the place of any earlier one. It is returned once and stored only as a hash.
 * `agent` is the member of staff who asks. An operator's command has none, and no cap.
 */
export function issuePass(
  ctx: Context,
  target: Pick<Account, "id">,
  agent?: Pick<Account, "id" | "role">,
): Promise<PassResult> {
  return changeAccount(ctx, target.id, async (change): Promise<PassResult> => {
    const { account, tx } = change;
    // This is checked under the lock, because an admin may be giving the reader a staff role at this moment.
    if (agent && !rolesManagedBy(agent.role).includes(account.role)) return { outcome: "not-allowed" };
    if (account.suspendedAt) return { outcome: "suspended" };
    if (!hasMfa(change)) return { outcome: "no-factor" };
    const budgets = agent ? [budget(ctx, "CAP_PASSES_PER_AGENT", agent.id)] : [];
    const retryAfterSeconds = await spend({ ...ctx, db: tx }, budgets);
    if (retryAfterSeconds > 0) return { outcome: "capped", retryAfterSeconds };

    const { code, shown } = createPassCode();
    const seconds = ctx.config.MFA_PASS_SECONDS;
    const expiresAt = ctx.now() + seconds * SECOND;
    change.update({ pass: { hash: hashPass(ctx, account, code), expiresAt, used: false } });
    change.audit({ outcome: "PASS_ISSUED", details: { by: agent?.id ?? BY_COMMAND, seconds } });
    change.notify({ kind: "pass-issued" });
    change.queue(...tellPhonesOfPass(change));
    return { outcome: "issued", pass: shown, expiresAt: new Date(expiresAt) };
  });
}
