import { randomBytes } from "node:crypto";
import { matchesSlowHash, slowHash } from "#lib/platform/slow-hash";
import { normaliseUnicode } from "#lib/platform/unicode";
import { queueHash, type Hasher } from "#lib/throttle/hashing";
import { importedHash, markedSalt, ownHash } from "./imported/stored-hash.ts";

export const MAX_PASSWORD_LENGTH = 1024;

// Keyboards differ in how they compose accents.
const canonical = (password: string) => normaliseUnicode(password, "NFC");

export const hashPassword = (ctx: Hasher, password: string) =>
  queueHash(ctx, () => slowHash(canonical(password)));

export interface Comparison {
  isRight: boolean;
  /** The time that an imported hash took, over and above one hash of our own. */
  importedMs: number;
  /** Our own hash of a right password, to take the place of an imported one. */
  replacement?: string;
}

/**
 * Always takes one turn in the hash queue and makes one hash of our own, even if no password is stored. So its time
 * does not show whether the account exists.
 */
export function comparePassword(ctx: Hasher, stored: string | null | undefined, password: string) {
  return queueHash(ctx, async (): Promise<Comparison> => {
    const imported = importedHash(stored);
    if (!imported) {
      const isRight = await matchesSlowHash(ownHash(stored)?.respelled, canonical(password));
      return { isRight, importedMs: 0 };
    }

    const start = performance.now();
    const isRight = await imported.matches(password);
    const importedMs = performance.now() - start;
    const own = await slowHash(canonical(password), "chosen", markedSalt());
    // A stray space that the old system forgave must not become part of the password.
    const isExact = !imported.trims || password === password.trim();
    return { isRight, importedMs, replacement: isRight && isExact ? own : undefined };
  });
}

export const matchesPassword = async (ctx: Hasher, stored: string | null | undefined, password: string) =>
  (await comparePassword(ctx, stored, password)).isRight;

/** 96 bits, in groups that can be read out. */
export function generatePassword(): string {
  return randomBytes(12)
    .toString("hex")
    .replace(/(.{6})(?!$)/g, "$1-");
}
