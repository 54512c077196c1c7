// What an undo takes back. A factor or a linked identity is "settled" once the account has held it for as long as an
// undo lasts: by then its owner has had time to notice the mail about it.
import type { EmailChange, WaysIn } from "#lib/accounts/email-changes";
import type { AccountChange } from "#lib/accounts/change";
import type { Factor, Profile } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import { levelOf } from "#lib/model/factor-types";
import { hasMfa, realFactors } from "#lib/model/holdings";
import type { Session } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { deviceOf } from "#lib/session/cookies";
import { demotePasskeysAsPromised, fieldsForRelease020, mayRemoveAsPromised } from "./earlier-releases.ts";

const settledBeforeNow = ({ config, now }: Services) => now() - config.EMAIL_UNDO_SECONDS * SECOND;

const isSettled = ({ status, createdAt }: Factor, settledBefore: number) =>
  status !== "pending" && createdAt.getTime() <= settledBefore;

const isStrong = ({ type }: Factor) => levelOf(type) === "strong";

/**
 * Whether a settled strong factor authorised the change, which makes it final. This is judged when the change is
 * asked for. Otherwise an intruder could wait to confirm until their own factor had settled.
 */
export function judgeAuthority(services: Services, { factors }: Profile, { proof }: Session) {
  const settledBefore = settledBeforeNow(services);
  const used = factors.filter(({ id }) => proof?.factorIds?.includes(id));
  return {
    settledBefore,
    isFinal: used.some((factor) => isStrong(factor) && isSettled(factor, settledBefore)),
  };
}

export async function noteWaysIn(ctx: Context, change: AccountChange, asked: EmailChange): Promise<WaysIn> {
  const { tx, account, factors } = change;
  const { knownDevices, emailCodesBarred, linkingBarred } = account;
  const settledBefore = asked.settledBefore ?? settledBeforeNow(ctx);
  return {
    knownDevices,
    emailCodesBarred,
    linkingBarred,
    hasPassword: account.passwordHash !== null,
    factorIds: factors.filter((factor) => isSettled(factor, settledBefore)).map(({ id }) => id),
    strongFactorIds: realFactors(change)
      .filter(isStrong)
      .map(({ id }) => id),
    identities: await tx.identity.findMany({
      where: { accountId: account.id, createdAt: { lte: new Date(settledBefore) } },
      select: { issuer: true, subject: true },
    }),
    ...fieldsForRelease020(change),
  };
}

/** Selects the identities that an undo unlinks. An intruder may have linked one, and could sign in with it again. */
export const unsettledIdentities = (accountId: string, before: WaysIn) => ({
  where: { accountId, NOT: before.identities },
});

/** What an undo from this browser would do to the factors. The undo's page says so before it is pressed. */
export function planUndo(ctx: Context, profile: Profile, before: WaysIn) {
  const { account, factors } = profile;
  const kept = factors.filter(({ id }) => before.factorIds.includes(id));
  const takenBack = realFactors(profile).filter((factor) => !kept.includes(factor));
  const wasKnown = before.knownDevices.includes(deviceOf(ctx, account.id));
  // If a strong factor has gone since, it may have been on a stolen phone, and this browser with it.
  const isKnown =
    wasKnown && (before.strongFactorIds ?? []).every((id) => factors.some((each) => each.id === id));
  const removes = before.strongFactorIds ? isKnown : mayRemoveAsPromised(profile, before, wasKnown);
  const codes = factors.find(({ type }) => type === "RECOVERY_CODE");
  // Backup codes also go with the last real factor.
  const losesCodes = codes && (!kept.includes(codes) || (removes && !hasMfa({ account, factors: kept })));
  return { takenBack, removes, isKnown, lostCodes: losesCodes ? codes : undefined };
}

/**
 * Takes back the factors and identities that were not settled at the change. The old mailbox alone must not switch
 * two-step verification off, so from a browser that the account did not know the factors are only suspended.
 */
export async function closeNewWaysIn(ctx: Context, change: AccountChange, before: WaysIn) {
  const { tx, account } = change;
  const plan = planUndo(ctx, change, before);
  const takenBack = { id: { in: plan.takenBack.map(({ id }) => id) } };
  if (plan.removes) await tx.factor.deleteMany({ where: takenBack });
  else await tx.factor.updateMany({ where: takenBack, data: { status: "suspended" } });
  if (plan.lostCodes) await tx.factor.delete({ where: { id: plan.lostCodes.id } });
  if (!before.strongFactorIds) demotePasskeysAsPromised(change);
  await tx.identity.deleteMany(unsettledIdentities(account.id, before));

  const { emailCodesBarred, linkingBarred } = before;
  const knownDevices = plan.isKnown ? [deviceOf(ctx, account.id)] : [];
  change.update({ emailCodesBarred, linkingBarred, knownDevices, preferredFactor: null });
  return plan;
}
