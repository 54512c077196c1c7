import { argon2id, hash, verify } from "argon2";

const COST = { type: argon2id, timeCost: 2, parallelism: 1 } as const;

// A chosen password gets the memory cost that OWASP recommends. A random secret of 72 bits cannot be guessed, and
// needs less.
const KIB = { chosen: 19_456, random: 8192 };

/** Call this and `matchesSlowHash` inside `queueHash`, which shares out the cores. */
export const slowHash = (secret: string, kind: keyof typeof KIB = "chosen", salt?: Buffer): Promise<string> =>
  hash(secret, { ...COST, memoryCost: KIB[kind], salt });

/** With no stored hash, it takes the same time and returns false. */
export async function matchesSlowHash(stored: string | null | undefined, secret: string): Promise<boolean> {
  if (stored) return verify(stored, secret);
  await slowHash(secret);
  return false;
}
