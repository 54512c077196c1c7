import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { isLastAdmin, lockAdmins } from "#lib/accounts/last-admin";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { endWhatChangeEnds } from "#lib/revocation/end";

type Target = Pick<Account, "id">;

/** Shuts every way in until `restore`. The account keeps its password, factors and history. */
export function suspend(ctx: Context, target: Target, by: string): Promise<"done" | "last-admin"> {
  const work = async (change: AccountChange) => {
    if (change.account.suspendedAt) return "done";
    if (await isLastAdmin(change.tx, change.account)) return "last-admin";
    await endWhatChangeEnds(ctx, change, "suspended");
    change.update({ suspendedAt: new Date(ctx.now()) });
    change.audit({ outcome: "ACCOUNT_SUSPENDED", details: { by } });
    change.notify({ kind: "account-suspended" });
    return "done";
  };
  return changeAccount(ctx, target.id, work, lockAdmins);
}

export function restore(ctx: Context, target: Target, by: string): Promise<void> {
  return changeAccount(ctx, target.id, async (change) => {
    if (!change.account.suspendedAt) return;
    // A suspension made in SQL left its trusted devices in place, and they must not wake.
    await endWhatChangeEnds(ctx, change, "suspended");
    change.update({ suspendedAt: null });
    change.audit({ outcome: "ACCOUNT_RESTORED", details: { by } });
    change.notify({ kind: "account-restored" });
  });
}
