// Other systems' exports, written as those systems write them.
import { createHash, createHmac, pbkdf2Sync, randomUUID } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { hash as argon2, argon2i } from "argon2";
import { hashSync as bcrypt } from "bcrypt";
import { importUsers } from "#lib/import/import-users";
import { systemContext } from "#lib/model/context";

/** Too short for us, not ASCII, and with a quote that WordPress escapes. */
export const OLD_PASSWORD = "Tết's";
const IN_WORDPRESS = "Tết\\'s";

export const OLD_KEY = Buffer.from("0123456789");
export const OLD_SECRET = "GAYTEMZUGU3DOOBZ";

const pbkdf2 = (digest, bytes) =>
  pbkdf2Sync(OLD_PASSWORD, "sea salt", 1000, bytes, digest).toString("base64");
const SALT = Buffer.from("sea salt").toString("base64");
const ARGON2 = await argon2(OLD_PASSWORD, { type: argon2i, memoryCost: 64, timeCost: 1, parallelism: 2 });
const asPhp = (hash) => hash.replace("2b", "2y");

/** What WordPress stores when a plugin makes it use a plain scheme. */
export const PLAIN_WORDPRESS_HASHES = {
  bcrypt: asPhp(bcrypt(IN_WORDPRESS, 4)),
  argon2: await argon2(IN_WORDPRESS, { memoryCost: 64, timeCost: 1, parallelism: 1 }),
};

export const OLD_HASHES = {
  argon2: ARGON2,
  bcrypt: bcrypt(OLD_PASSWORD, 4),
  phpBcrypt: asPhp(bcrypt(OLD_PASSWORD, 4)),
  pbkdf2: `$pbkdf2-sha512$i=1000,l=64$${SALT}$${pbkdf2("sha512", 64)}`.replace(/=+(?=\$|$)/g, ""),
  djangoPbkdf2: `pbkdf2_sha256$1000$sea salt$${pbkdf2("sha256", 32)}`,
  djangoArgon2: `argon2${ARGON2}`,
  djangoBcrypt: `bcrypt_sha256$${bcrypt(createHash("sha256").update(OLD_PASSWORD).digest("hex"), 4)}`,
  phpass: "$P$BLedger42FIX1SjLoKTbH4nXIpZKZS0",
  wordPress: `$wp${asPhp(bcrypt(createHmac("sha384", "wp-sha384").update(IN_WORDPRESS).digest("base64"), 4))}`,
};

/** RFC 6238, worked out here so that the product is not checked against itself. */
export function oldAppCode(now, { key = OLD_KEY, algorithm = "sha1", digits = 6, period = 30 } = {}) {
  const step = Buffer.alloc(8);
  step.writeUInt32BE(Math.floor(now / 1000 / period), 4);
  const mac = createHmac(algorithm, key).update(step).digest();
  return String(mac.readUInt32BE(mac.at(-1) & 15) & 0x7fffffff)
    .padStart(10, "0")
    .slice(-digits);
}

const credential = (type, secret, data) => ({
  type,
  secretData: JSON.stringify(secret),
  credentialData: JSON.stringify(data),
});

export const keycloak = {
  password: credential(
    "password",
    { value: pbkdf2("sha1", 64), salt: SALT },
    { hashIterations: 1000, algorithm: "pbkdf2" },
  ),
  otp: (data = {}, value = OLD_KEY.toString()) =>
    credential("otp", { value }, { subType: "totp", digits: 6, period: 30, algorithm: "HmacSHA1", ...data }),
  user: (email, ...credentials) => ({
    username: "reader",
    email,
    emailVerified: true,
    enabled: true,
    credentials,
  }),
};

export const newEmail = () => `${randomUUID()}@example.com`;
export const ndjson = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");

/** Gives `work` the contents as files. What is neither text nor bytes is written as JSON. */
export async function withFiles(contents, work) {
  const folder = mkdtempSync(path.join(tmpdir(), "presspass-import-"));
  try {
    return await work(
      contents.map((content, index) => {
        const file = path.join(folder, `export-${index + 1}`);
        writeFileSync(
          file,
          typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
        );
        return file;
      }),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function importContents(services, contents, options) {
  return withFiles(contents, async (files) => {
    const report = await importUsers(systemContext(services, "command"), files, options);
    const { columns, created, updated, unchanged, skipped, warnings } = report;
    const whole = { created, updated, unchanged, skipped: [...skipped], warnings: [...warnings] };
    // Hidden from `toEqual`, since most tests are about the rows.
    Object.defineProperty(whole, "columns", { value: columns });
    report[Symbol.dispose]();
    return whole;
  });
}
