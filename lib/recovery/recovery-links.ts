import { findProfile } from "#lib/accounts/profile";
import type { Account, Profile } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import { withQuery } from "#lib/model/paths";
import { liveRecovery, RECOVER_PATH } from "#lib/model/recovery";
import { deriveToken, openDerivedToken } from "#lib/platform/derived-token";
import { sameSecret } from "#lib/platform/keys";
import { deviceOf, LONG_LIVED_SECONDS } from "#lib/session/cookies";

/**
 * "start" goes to the mailbox. "cancel" goes to every channel, so it must lead to nothing else.
 * "asker" is a cookie, given to each browser that asks with the right password.
 */
type Purpose = "start" | "cancel" | "asker";

const ASKER_COOKIE = "recovery";

const recoveryToken = ({ keys }: Services, { id, recovery }: Account, purpose: Purpose) =>
  deriveToken(keys, id, "recovery-link", purpose, id, recovery?.id ?? "");

export const recoveryLink = (services: Services, account: Account, purpose: "start" | "cancel") =>
  withQuery(`${RECOVER_PATH}/${purpose}`, { token: recoveryToken(services, account, purpose) });

export const opensRecovery = (services: Services, account: Account, purpose: Purpose, token = "") =>
  liveRecovery(services, account) !== null && sameSecret(token, recoveryToken(services, account, purpose));

/** Null unless the link is still good. It only reads, so a mail scanner that opens the link does no harm. */
export async function openRecoveryLink(
  services: Services,
  purpose: Purpose,
  token: string | undefined,
): Promise<Profile | null> {
  const profile = await openDerivedToken(
    token,
    (id) => findProfile(services.db, "id", id),
    ({ account }) => recoveryToken(services, account, purpose),
  );
  return profile && liveRecovery(services, profile.account) ? profile : null;
}

export function markAsker(ctx: Context, account: Account): void {
  ctx.cookies.set(ASKER_COOKIE, recoveryToken(ctx, account, "asker"), LONG_LIVED_SECONDS);
}

/** The account whose recovery this browser last asked for, while that recovery lasts. */
export const askedForHere = (ctx: Context) => openRecoveryLink(ctx, "asker", ctx.cookies.get(ASKER_COOKIE));

/**
 * Until the wait starts, every browser that gave the password is an asker, so that a stranger who knows it cannot
 * push the owner out. The first of them to open the mailed link is then the only one.
 */
export function isAsker(ctx: Context, account: Account): boolean {
  const { recovery } = account;
  if (recovery?.device === deviceOf(ctx, account.id)) return true;
  return (
    recovery?.readyAt === undefined && opensRecovery(ctx, account, "asker", ctx.cookies.get(ASKER_COOKIE))
  );
}
