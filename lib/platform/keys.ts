import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  createSecretKey,
  hkdfSync,
  randomBytes,
  timingSafeEqual,
} from "node:crypto";

/** AES-256-GCM under SECRET_KEYS. A sealed text reads `<key id>.<nonce, cipher text and tag>`. */
export interface Vault {
  /** The first key encrypts ("seals"). Any of them can decrypt ("open"). */
  keyIds: string[];
  seal(plain: string, boundTo: string): string;
  /** Throws unless the text was sealed under a known key and for the same `boundTo`. */
  open(sealed: string, boundTo: string): string;
}

export interface Keys extends Vault {
  /** HMAC-SHA-256 under a key that survives rotation. `purpose` keeps its uses apart. */
  hash(purpose: string, ...parts: (string | number)[]): string;
}

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

export function createVault(secrets: string[]): Vault {
  // A key's id is derived from the key, so a mistyped key is reported as a missing one.
  const keys = new Map(
    secrets.map((secret) => [derive(secret, "id", 4).toString("hex"), derive(secret, "seal", 32)]),
  );
  const keyIds = [...keys.keys()];
  const keyFor = (id = "") => {
    const key = keys.get(id);
    if (!key) throw new Error(`Key ${id} is not in SECRET_KEYS`);
    return key;
  };

  return {
    keyIds,
    seal(plain, boundTo) {
      const nonce = randomBytes(NONCE_BYTES);
      const cipher = createCipheriv("aes-256-gcm", keyFor(keyIds[0]), nonce).setAAD(Buffer.from(boundTo));
      const body = Buffer.concat([nonce, cipher.update(plain, "utf8"), cipher.final(), cipher.getAuthTag()]);
      return `${keyIds[0]}.${body.toString("base64url")}`;
    },
    open(sealed, boundTo) {
      const [id, encoded = ""] = sealed.split(".");
      const body = Buffer.from(encoded, "base64url");
      const decipher = createDecipheriv("aes-256-gcm", keyFor(id), body.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAAD(Buffer.from(boundTo)).setAuthTag(body.subarray(-TAG_BYTES));
      const plain = decipher.update(body.subarray(NONCE_BYTES, -TAG_BYTES));
      return Buffer.concat([plain, decipher.final()]).toString("utf8");
    },
  };
}

/** Null for a text whose key is retired, or that was sealed for something else. */
export function tryToOpen(vault: Vault, sealed: string, boundTo: string): string | null {
  try {
    return vault.open(sealed, boundTo);
  } catch {
    return null;
  }
}

export const keyIdOf = (sealed: string) => sealed.split(".")[0] ?? "";

export function createKeys(vault: Vault, hashSecret: string): Keys {
  const key = createSecretKey(derive(hashSecret, "hash", 32));
  return {
    ...vault,
    hash: (...parts) => createHmac("sha256", key).update(JSON.stringify(parts)).digest("base64url"),
  };
}

export function randomToken(): string {
  return randomBytes(32).toString("base64url");
}

/** Compares in constant time, whatever the lengths. */
export function sameSecret(a: string, b: string): boolean {
  const digest = (text: string) => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}

function derive(secret: string, purpose: string, bytes: number): Buffer {
  return Buffer.from(hkdfSync("sha256", secret, "presspass", purpose, bytes));
}
