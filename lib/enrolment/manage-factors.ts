import { changeAccount } from "#lib/accounts/change";
import type { Factor, Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { activeOfType, bestLevel, realFactors } from "#lib/model/holdings";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { canRemove, type AddableType } from "./limits.ts";

export const findFactor = (profile: Profile, factorId: string | undefined) =>
  realFactors(profile).find(({ id }) => id === factorId);

export function renameFactor(ctx: Context, accountId: string, factorId: string | undefined, name: string) {
  return changeAccount(ctx, accountId, async (change) => {
    const factor = findFactor(change, factorId);
    if (!factor) return "gone";
    await change.tx.factor.update({ where: { id: factor.id }, data: { name } });
    change.audit({ outcome: "FACTOR_CHANGED", factorType: factor.type, details: { factor: factor.id } });
    return "renamed";
  });
}

export function preferFactor(ctx: Context, accountId: string, type: AddableType) {
  return changeAccount(ctx, accountId, (change) => {
    if (activeOfType(change, type).length === 0) return "gone";
    change.update({ preferredFactor: type });
    change.audit({ outcome: "FACTOR_CHANGED", factorType: type, details: { preferred: true } });
    return "preferred";
  });
}

/** Each has its text under `recovery.confirm.remove`. */
export function costOfRemoving(profile: Profile, factor: Factor): "last" | "lastStrong" | "some" {
  const factors = realFactors(profile).filter(({ id }) => id !== factor.id);
  if (factors.length === 0) return "last";
  return bestLevel({ ...profile, factors }) === bestLevel(profile) ? "some" : "lastStrong";
}

/** `agreedCost` is what the owner was told. Another tab may have removed something since. */
export function removeFactor(
  ctx: Context,
  accountId: string,
  factorId: string | undefined,
  agreedCost?: string,
) {
  return changeAccount(ctx, accountId, async (change) => {
    const factor = findFactor(change, factorId);
    if (!factor) return "gone";
    if (!canRemove(ctx, change, factor)) return "must-keep";
    const cost = costOfRemoving(change, factor);
    if (agreedCost !== undefined && cost !== "some" && cost !== agreedCost) return "costs-more";

    const left = realFactors(change).filter(({ id }) => id !== factor.id);
    // Backup codes go with the last real factor.
    await change.tx.factor.deleteMany({ where: left.length > 0 ? { id: factor.id } : { accountId } });
    if (left.length === 0) change.update({ emailCodesBarred: false });
    if (!left.some(({ type }) => type === change.account.preferredFactor))
      change.update({ preferredFactor: null });
    await endWhatChangeEnds(ctx, change, "factor-removed");
    change.audit({ outcome: "FACTOR_REMOVED", factorType: factor.type, details: { factor: factor.id } });
    change.notify({ kind: left.length > 0 ? "factor-removed" : "protection-off", factorType: factor.type });
    return left.length > 0 ? "removed" : "removed-last";
  });
}
