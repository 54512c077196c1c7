import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { isLastAdmin, lockAdmins } from "#lib/accounts/last-admin";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Actor } from "#lib/model/event";
import { endWhatChangeEnds } from "#lib/revocation/end";

type Target = Pick<Account, "id">;

/** Does nothing if the account is in that state already. */
export async function applySuspension(ctx: Context, change: AccountChange, suspended: boolean, actor: Actor) {
  if (suspended === (change.account.suspendedAt !== null)) return;
  // This runs on restoring too. A suspension made in SQL leaves its trusted devices in place, and they must not work
  // again.
  await endWhatChangeEnds(ctx, change, "suspended");
  change.update({ suspendedAt: suspended ? new Date(ctx.now()) : null });
  change.audit({ outcome: suspended ? "ACCOUNT_SUSPENDED" : "ACCOUNT_RESTORED", details: actor });
  change.notify({ kind: suspended ? "account-suspended" : "account-restored" });
}

/** Shuts every way in until `restore`. The account keeps its password, factors and history. */
export function suspend(ctx: Context, target: Target, by: string): Promise<"done" | "last-admin"> {
  const work = async (change: AccountChange) => {
    if (await isLastAdmin(change.tx, change.account)) return "last-admin";
    await applySuspension(ctx, change, true, { by });
    return "done";
  };
  return changeAccount(ctx, target.id, work, lockAdmins);
}

export const restore = (ctx: Context, target: Target, by: string): Promise<void> =>
  changeAccount(ctx, target.id, (change) => applySuspension(ctx, change, false, { by }));
