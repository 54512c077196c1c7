import { changeAccount, type AccountChange } from "#lib/accounts/change";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Actor } from "#lib/model/event";
import { entitlementList } from "#lib/platform/entitlements";

export type Details = Partial<Pick<Account, "name" | "externalId" | "entitlements">>;

const without = (names: string[], others: string[]) => names.filter((name) => !others.includes(name));

/** Writes and audits the details that differ. If none does, as when a request is repeated, nothing is recorded. */
export async function applyDetails(
  { tx, account, update, audit }: AccountChange,
  wanted: Details,
  actor: Actor,
): Promise<void> {
  const {
    name = account.name,
    externalId = account.externalId,
    entitlements = account.entitlements,
  } = wanted;
  const changed = Object.entries({ name, externalId })
    .filter(([column, value]) => value !== account[column as keyof Details])
    .map(([column]) => column);
  const granted = without(entitlements, account.entitlements);
  const withdrawn = without(account.entitlements, entitlements);
  if (changed.length + granted.length + withdrawn.length === 0) return;
  update({ name, externalId, entitlements });
  audit({ outcome: "ACCOUNT_UPDATED", details: { ...actor, changed, granted, withdrawn } });
  if (withdrawn.length === 0) return;
  // A site keeps its own cookie for the reader. Deleting these rows revokes its tokens and sends it a logout.
  await tx.clientSession.deleteMany({
    where: { session: { accountId: account.id }, client: { entitlement: { in: withdrawn } } },
  });
}

/**
 * Applies an admin's edit of the list that their page showed. Billing may have changed the account since the page
 * was loaded, and that change is kept. False if the account would have too many entitlements.
 */
export function editEntitlements(
  ctx: Context,
  { id }: Pick<Account, "id">,
  { shown, wanted }: { shown: string[]; wanted: string[] },
  by: string,
): Promise<boolean> {
  return changeAccount(ctx, id, async (change) => {
    const kept = without(change.account.entitlements, without(shown, wanted));
    const entitlements = entitlementList.safeParse([...new Set([...kept, ...without(wanted, shown)])]).data;
    if (entitlements) await applyDetails(change, { entitlements }, { by });
    return entitlements !== undefined;
  });
}
