import { changeAccount } from "#lib/accounts/change";
import { insertFactor } from "#lib/accounts/factors";
import { createRecoveryCodes, recoveryCodesLeft } from "#lib/mfa/factors/recovery-code";
import type { Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { activeOfType, hasMfa } from "#lib/model/holdings";
import type { Visit } from "#lib/model/session";
import { tryToOpen } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { queueHash } from "#lib/throttle/hashing";
import { chargeHash } from "#lib/throttle/password";

// The database holds only hashes. Until they are saved, the codes wait in a sealed cookie, so a reload loses nothing.
const COOKIE = "backup-codes";
const SHOWN_SECONDS = 600;

const recoveryCodeSet = ({ factors }: Profile) => factors.find(({ type }) => type === "RECOVERY_CODE");

const binding = (sessionId: string, setId: string) => `backup-codes:${sessionId}:${setId}`;

export const hasRecoveryCodes = (profile: Profile) =>
  recoveryCodesLeft(activeOfType(profile, "RECOVERY_CODE")) > 0;

/** For a reader who asks for new codes. Each request counts against the account's cap on slow hashes. */
export async function issueRecoveryCodes(ctx: Context, visit: Visit): Promise<boolean> {
  await chargeHash(ctx, visit.account);
  return replaceRecoveryCodes(ctx, visit);
}

/** Replaces the set that `visit` saw. False if there is no factor to back up, or another request came first. */
export async function replaceRecoveryCodes(ctx: Context, visit: Visit): Promise<boolean> {
  const { codes, factor } = await queueHash(ctx, () => createRecoveryCodes(ctx.config));
  const issued = await changeAccount(ctx, visit.account.id, async (change) => {
    const old = recoveryCodeSet(change);
    if (!hasMfa(change) || old?.id !== recoveryCodeSet(visit)?.id) return null;
    if (old) {
      await change.tx.factor.delete({ where: { id: old.id } });
      await endWhatChangeEnds(ctx, change, "factor-added");
      change.notify({ kind: "recovery-codes-replaced" });
    }
    change.audit({ outcome: "RECOVERY_CODES_ISSUED", factorType: "RECOVERY_CODE" });
    return insertFactor(ctx, change, factor);
  });
  if (issued) {
    ctx.cookies.set(COOKIE, ctx.keys.seal(codes.join(), binding(visit.session.id, issued.id)), SHOWN_SECONDS);
  }
  return issued !== null;
}

/** For an account that has none yet, or has spent its last. */
export async function issueMissingRecoveryCodes(ctx: Context, visit: Visit): Promise<boolean> {
  return !hasRecoveryCodes(visit) && issueRecoveryCodes(ctx, visit);
}

/** The codes just issued to this session, until they are put away. */
export function unsavedRecoveryCodes({ cookies, keys, now }: Context, visit: Visit): string[] | null {
  const set = recoveryCodeSet(visit);
  const sealed = cookies.get(COOKIE);
  if (!set || !sealed || now() - set.createdAt.getTime() > SHOWN_SECONDS * SECOND) return null;
  // The cookie does not open if its codes were another session's, or belong to a set that has been replaced.
  return tryToOpen(keys, sealed, binding(visit.session.id, set.id))?.split(",") ?? null;
}

export const putRecoveryCodesAway = ({ cookies }: Context) => cookies.delete(COOKIE);
