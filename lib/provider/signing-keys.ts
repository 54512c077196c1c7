import { generateKeyPair, type webcrypto } from "node:crypto";
import { promisify } from "node:util";
import type { Services } from "#lib/model/context";

/** Its row in stored_keys, which a rotation of SECRET_KEYS seals anew like any other. */
const NAME = "signing";

/**
 * All three keys are published: the next so that clients know it before it signs, and the last so that its tokens can
 * still be checked.
 */
export type KeyRing = [current: Jwk, next: Jwk, ...last: Jwk[]];
type Jwk = webcrypto.JsonWebKey;

async function generateKey(): Promise<Jwk> {
  const { privateKey } = await promisify(generateKeyPair)("rsa", { modulusLength: 2048 });
  return { ...privateKey.export({ format: "jwk" }), alg: "RS256", use: "sig" };
}

const seal = ({ keys }: Services, ring: KeyRing) => keys.seal(JSON.stringify(ring), NAME);

export const openSigningKeys = ({ keys }: Services, sealed: string) =>
  JSON.parse(keys.open(sealed, NAME)) as KeyRing;

export async function ensureSigningKeys(services: Services): Promise<void> {
  const { storedKey } = services.db;
  if (await storedKey.count({ where: { name: NAME } })) return;
  const secret = seal(services, await Promise.all([generateKey(), generateKey()]));
  await storedKey.createMany({ data: { name: NAME, secret }, skipDuplicates: true });
}

/** SQL for a short text that changes whenever the keys do, because a sealed text begins with a random nonce. */
export const KEYS_VERSION = `SELECT left(secret, 32) FROM stored_keys WHERE name = '${NAME}'`;

/**
 * Null until the first client is registered. The keys outlast the last client, which needs them to check the
 * logouts that its removal sends.
 */
export async function sealedSigningKeys({ db }: Services): Promise<string | null> {
  return (await db.storedKey.findUnique({ where: { name: NAME } }))?.secret ?? null;
}

/** False until the first client is registered. */
export async function rotateSigningKeys(services: Services): Promise<boolean> {
  const sealed = await sealedSigningKeys(services);
  if (!sealed) return false;
  const [current, next] = openSigningKeys(services, sealed);
  const { count } = await services.db.storedKey.updateMany({
    where: { name: NAME, secret: sealed },
    data: { secret: seal(services, [next, await generateKey(), current]) },
  });
  return count === 1 || rotateSigningKeys(services);
}
