import { whichPassword } from "#lib/accounts/imported/stored-hash";
import { findProfile } from "#lib/accounts/profile";
import type { Account, Profile } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { hashRecipient } from "#lib/model/job";
import { leadingTo, withQuery } from "#lib/model/paths";
import type { Config } from "#lib/platform/config";
import { randomToken, type Keys } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";

export const LINKS = {
  signUp: { askAt: "/sign-up", openAt: "/sign-up/confirm", life: "SIGN_UP_LINK_SECONDS" },
  reset: { askAt: "/forgot-password", openAt: "/reset-password", life: "RESET_LINK_SECONDS" },
  // An invited account exists already, so a reset link takes the place of an invitation that has run out.
  invite: { askAt: "/forgot-password", openAt: "/invitation", life: "SIGN_UP_LINK_SECONDS" },
} as const;

export type Purpose = keyof typeof LINKS;

export const linkSeconds = (config: Config, purpose: Purpose) => config[LINKS[purpose].life];

export interface LinkRequest {
  purpose: Purpose;
  /** Normalised. */
  email: string;
  returnTo: string;
}

export interface Link extends LinkRequest {
  tokenHash: string;
  standing: string;
}

/**
 * A hash of the account's id and password, or of there being no account. A link is valid only while this hash stays
 * the same. So using one link, or changing the password in any other way, ends all links.
 */
export const credentialsHashOf = (keys: Keys, account: Account | undefined) =>
  keys.hash("link-standing", account?.id ?? "", (account && whichPassword(account)) ?? "");

export const linkBinding = (tokenHash: string) => `link:${tokenHash}`;

/**
 * Returns the path to mail. Its token is not stored, but is derived from `seed`. So a mail that is sent again with
 * the same seed carries the same link, with a new expiry.
 */
export async function issueLink(
  { config, db, keys, now }: Services,
  request: LinkRequest,
  account: Account | undefined,
  seed = randomToken(),
): Promise<string> {
  const { purpose, email } = request;
  const standing = credentialsHashOf(keys, account);
  // `standing` is part of the token, so that a later try cannot bring a used link back to life.
  const token = keys.hash("link-token", seed, standing);
  const tokenHash = keys.hash("link", purpose, token);
  const secret = keys.seal(JSON.stringify({ ...request, standing }), linkBinding(tokenHash));
  const expiresAt = new Date(now() + linkSeconds(config, purpose) * SECOND);
  await db.link.upsert({
    where: { tokenHash },
    create: { tokenHash, secret, recipientHash: hashRecipient(keys, email), expiresAt },
    update: { expiresAt },
  });
  // The destination is in the URL too, so that a dead link's page can still lead there.
  return leadingTo(withQuery(LINKS[purpose].openAt, { token }), request.returnTo);
}

/** Null unless the link is still good. It only reads, so a mail scanner that opens it does no harm. */
export async function openLink(
  { db, keys, now }: Services,
  purpose: Purpose,
  token = "",
): Promise<{ link: Link; profile: Profile | null } | null> {
  const tokenHash = keys.hash("link", purpose, token);
  const row = await db.link.findUnique({ where: { tokenHash } });
  if (!row || row.expiresAt.getTime() <= now()) return null;
  // A link ends when the key that encrypted it is retired.
  if (!keys.keyIds.some((id) => row.secret.startsWith(`${id}.`))) return null;

  const contents = JSON.parse(keys.open(row.secret, linkBinding(tokenHash))) as Omit<Link, "tokenHash">;
  const profile = await findProfile(db, "email", contents.email);
  if (contents.standing !== credentialsHashOf(keys, profile?.account)) return null;
  return { link: { ...contents, tokenHash }, profile };
}

/** The result of choosing a password through a link. */
export type Redemption =
  | { outcome: "DONE"; redirectTo: string }
  | { outcome: "WEAK_PASSWORD"; reason: string }
  | { outcome: "DEAD_LINK" };
