// How an imported password is kept: `imported:<cost in ms>:<the old hash>`, until the first sign-in replaces it.
import { randomBytes } from "node:crypto";
import type { Account } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { argon2, readForeignHash, type ForeignHash } from "./schemes.ts";

/** Its length is a multiple of three bytes, so its base64 is the same whatever follows it in a salt. */
const MARK = "imported:";
const COST_DIGITS = 5;
const MAX_HASH_MS = 10_000;
const MARKED_SALT = `$${Buffer.from(MARK).toString("base64")}`;

export const markImported = (hash: string, costMs: number) =>
  `${MARK}${String(Math.ceil(costMs)).padStart(COST_DIGITS, "0")}:${hash}`;

/** The old system's hash inside a stored one. Undefined if the stored hash is our own. */
export const oldHashIn = (stored: string | null | undefined) =>
  stored?.startsWith(MARK) ? stored.slice(MARK.length + COST_DIGITS + 1) : undefined;

/** No setting lets the import accept a costlier hash, so such a hash has been damaged since. */
const isAffordable = (hash: ForeignHash | null) => hash !== null && hash.costMs <= MAX_HASH_MS;

export function importedHash(stored: string | null | undefined): ForeignHash | null {
  const old = oldHashIn(stored);
  const hash = old === undefined ? null : readForeignHash(old);
  return isAffordable(hash) ? hash : null;
}

/** A hash that Presspass made. Null for anything else, which then counts as no password. */
export function ownHash(stored: string | null | undefined): ForeignHash | null {
  const hash = argon2(stored ?? "");
  return isAffordable(hash) ? hash : null;
}

/** The salt of the hash that replaces an imported one. It begins with the mark, for `whichPassword` to see. */
export const markedSalt = () => Buffer.concat([Buffer.from(MARK), randomBytes(16)]);

/**
 * Compare this, and not the hash, to learn whether an account's password has changed. Replacing an imported
 * hash is no change of password, and must not end a sign-in under way or a mailed link.
 */
export function whichPassword({ passwordHash }: Pick<Account, "passwordHash">): string | null {
  return passwordHash?.startsWith(MARK) || passwordHash?.includes(MARKED_SALT) ? MARK : passwordHash;
}

/**
 * How long every wrong password waits for its answer. It is longer than the slowest imported hash takes, so the time
 * does not show which accounts were imported.
 */
export async function refusalHoldMs({ db, config }: Services): Promise<number> {
  // "accounts_imported_cost_idx" is on this very expression.
  const [{ slowest }] = await db.$queryRaw<[{ slowest: string | null }]>`
    SELECT max(substr("passwordHash", 10, 5)) AS slowest FROM accounts WHERE "passwordHash" LIKE 'imported:%'`;
  return slowest === null ? 0 : (Number(slowest) * config.IMPORT_REFUSAL_PERCENT) / 100;
}
