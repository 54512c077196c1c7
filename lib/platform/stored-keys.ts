import type { Database } from "#lib/platform/database/client";
import type { Config } from "./config.ts";
import { createKeys, createVault, keyIdOf, randomToken, type Keys, type Vault } from "./keys.ts";
import { readIfPresent, readOrCreate } from "./local-file.ts";
import { OperatorError } from "./operator-error.ts";

const LOCAL_KEY_FILE = "secret-key";
const HASH_KEY = "hash";

/**
 * Stored keyed hashes cannot be made again under a new key. So the hashing key is random and never changes. It is
 * stored encrypted under SECRET_KEYS, and a rotation only encrypts it again.
 */
export async function loadKeys(db: Database, config: Config): Promise<Keys> {
  const vault = createVault(
    config.SECRET_KEYS ?? [readOrCreate(config.DATA_DIR, LOCAL_KEY_FILE, randomToken)],
  );
  // The key is made only while there is no account, because a new key would break every session and audit chain.
  await db.$executeRaw`
    INSERT INTO stored_keys (name, secret) SELECT ${HASH_KEY}, ${vault.seal(randomToken(), HASH_KEY)}
    WHERE NOT EXISTS (SELECT FROM accounts) ON CONFLICT DO NOTHING`;
  const stored = await db.storedKey.findUnique({ where: { name: HASH_KEY } });
  if (!stored) throw new OperatorError("The table stored_keys has lost its row. Restore it from a backup.");
  requireKey(config, vault, keyIdOf(stored.secret), "This database needs");
  try {
    return createKeys(vault, vault.open(stored.secret, HASH_KEY));
  } catch {
    throw new OperatorError("The row in the table stored_keys is damaged. Restore it from a backup.");
  }
}

export function requireKey({ DATA_DIR }: Config, vault: Vault, keyId: string, whoNeeds: string): void {
  if (vault.keyIds.includes(keyId)) return;
  const generated = readIfPresent(DATA_DIR, LOCAL_KEY_FILE);
  const advice =
    generated && createVault([generated]).keyIds.includes(keyId)
      ? `It is the generated key in ${DATA_DIR}/${LOCAL_KEY_FILE}: add it after the others`
      : "Check for a typing error, or put the old key back";
  throw new OperatorError(`${whoNeeds} the key with id ${keyId}, which is not in SECRET_KEYS. ${advice}.`);
}
