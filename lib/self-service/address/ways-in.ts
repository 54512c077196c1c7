import type { WaysIn } from "#lib/accounts/address-changes";
import type { AccountChange } from "#lib/accounts/change";
import type { Context } from "#lib/model/context";
import { reaches } from "#lib/model/factor-types";
import { bestLevel } from "#lib/model/holdings";
import { deviceOf } from "#lib/session/cookies";

export async function noteWaysIn(change: AccountChange): Promise<WaysIn> {
  const { tx, account, factors } = change;
  const { knownDevices, strongBrowsers, emailCodesBarred, linkingBarred } = account;
  const select = { issuer: true, subject: true };
  return {
    knownDevices,
    strongBrowsers,
    emailCodesBarred,
    linkingBarred,
    hasPassword: account.passwordHash !== null,
    level: bestLevel(change),
    factorIds: factors.filter(({ status }) => status !== "pending").map(({ id }) => id),
    identities: await tx.identity.findMany({ where: { accountId: account.id }, select }),
  };
}

/**
 * Takes away the ways in that were added since `before`. The old mailbox alone must not lower the account's level:
 * that takes a browser that the account knew then, and goes no lower than the level it had then.
 * Otherwise the added factors are only suspended, and keep everyone out. That returns false.
 */
export async function closeNewWaysIn(ctx: Context, change: AccountChange, before: WaysIn): Promise<boolean> {
  const { tx, account, factors } = change;
  const device = deviceOf(ctx, account.id);
  const isKnown = before.knownDevices.includes(device);
  const left = bestLevel({ account, factors: factors.filter(({ id }) => before.factorIds.includes(id)) });
  const canRemove = reaches(left, bestLevel(change)) || (isKnown && reaches(left, before.level));

  const added = { accountId: account.id, id: { notIn: before.factorIds } };
  await tx.factor.deleteMany({ where: canRemove ? added : { ...added, type: "RECOVERY_CODE" } });
  await tx.factor.updateMany({ where: added, data: { status: "suspended" } });
  // An intruder may have added a passkey first. Each must be used once beside a first factor to sign in alone again.
  await tx.$executeRaw`
    UPDATE factors SET data = data - 'verifiesUser'
    WHERE "accountId" = ${account.id}::uuid AND type = 'WEBAUTHN'`;
  await tx.identity.deleteMany({ where: { accountId: account.id, NOT: before.identities } });

  const { emailCodesBarred, linkingBarred } = before;
  const knownDevices = isKnown ? [device] : [];
  change.update({ emailCodesBarred, linkingBarred, knownDevices, preferredFactor: null });
  return canRemove;
}
