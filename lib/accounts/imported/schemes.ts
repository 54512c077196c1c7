// Other systems' password hashes. They were made from the password as typed, whereas ours use its NFC form.
import { createHash, createHmac, pbkdf2, timingSafeEqual } from "node:crypto";
import { promisify } from "node:util";
import { verify as verifyArgon2 } from "argon2";
import { compare as compareBcrypt } from "bcrypt";
import { sameSecret } from "#lib/platform/keys";
import { phpassDigest, phpassRounds } from "./phpass.ts";

export interface ForeignHash {
  /** What a check takes on a modest server, worked out from the hash's parameters. */
  costMs: number;
  /** The old system ignored spaces around the password. */
  trims?: boolean;
  /** An argon2 hash, spelled as the library demands. */
  respelled?: string;
  /** Runs off the main thread. */
  matches(password: string): Promise<boolean>;
}

type Scheme = (text: string) => ForeignHash | null;

const MS_PER = { bcryptRound: 0.07, argon2Block: 0.0012, phpassRound: 0.006, thread: 60 };
const PBKDF2 = {
  sha1: { bytes: 20, msPerRound: 0.0004 },
  sha256: { bytes: 32, msPerRound: 0.0005 },
  sha512: { bytes: 64, msPerRound: 0.001 },
};
const ARGON2_MOST = { kib: 256 * 1024, lanes: 16 };
const SHORTEST_KEY_BYTES = 16;

const ARGON2 =
  /^\$(argon2(?:id|i|d))\$(v=1[69]\$)?([mtp=,\d]{11,50})\$([A-Za-z\d+/]{11,256})={0,2}\$([A-Za-z\d+/]{16,256})={0,2}$/;

export const argon2: Scheme = (text) => {
  const [, variant, version = "", list = "", salt, key] = ARGON2.exec(text) ?? [];
  const pairs = list.split(",").filter(Boolean);
  const parameter = (name: string) => Number(pairs.find((pair) => pair.startsWith(`${name}=`))?.slice(2));
  const [m, t, p] = [parameter("m"), parameter("t"), parameter("p")];
  if (pairs.length !== 3 || !(t > 0 && p > 0 && m >= 8 * p)) return null;
  const fits = m <= ARGON2_MOST.kib && p <= ARGON2_MOST.lanes;
  // Each pass starts a thread for each lane, which costs as much as some hundred blocks.
  const blocks = (m + 500 * p) * t;
  // The library throws on any spelling but its own, so it is given only what has been checked here.
  const respelled = `$${variant}$${version}m=${m},t=${t},p=${p}$${salt}$${key}`;
  return {
    costMs: fits ? blocks * MS_PER.argon2Block : Infinity,
    respelled,
    matches: (password) => verifyArgon2(respelled, password),
  };
};

const bcrypt: Scheme = (text) => {
  const [, cost] = /^\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z\d]{53}$/.exec(text) ?? [];
  if (!cost) return null;
  // PHP's $2y$ is $2b$ by another name, which the library does not know.
  const hash = text.replace("2y$", "2b$");
  return {
    costMs: 2 ** Number(cost) * MS_PER.bcryptRound,
    matches: (password) => compareBcrypt(password, hash),
  };
};

/** bcrypt reads only 72 bytes, so some systems give it a digest of the password. */
function bcryptOfDigest(prefix: string, digest: (password: string) => string): Scheme {
  return (text) => {
    const inner = text.startsWith(prefix) ? bcrypt(text.slice(prefix.length)) : null;
    return inner && { ...inner, matches: (password) => inner.matches(digest(password)) };
  };
}

const pbkdf2Phc: Scheme = (text) => {
  const [, name = "sha1", rounds, salt = "", value = ""] =
    /^\$pbkdf2(?:-(sha1|sha256|sha512))?\$(?:i=)?([1-9]\d{0,9})(?:,l=\d{1,4})?\$([\w+/.=-]{1,256})\$([\w+/.=-]{1,512})$/.exec(
      text,
    ) ?? [];
  // Passlib writes "." for "+".
  const decode = (base64: string) => Buffer.from(base64.replaceAll(".", "+"), "base64");
  const { bytes, msPerRound } = PBKDF2[name as keyof typeof PBKDF2];
  // Each further block of a long key costs all the rounds again, and proves nothing more.
  const key = decode(value).subarray(0, bytes);
  if (key.length < SHORTEST_KEY_BYTES) return null;
  return {
    costMs: Number(rounds) * msPerRound,
    matches: async (password) =>
      timingSafeEqual(key, await promisify(pbkdf2)(password, decode(salt), Number(rounds), key.length, name)),
  };
};

const phpass: Scheme = (text) => {
  const [, letter, salt = "", digest = ""] =
    /^\$[PH]\$([5-9A-S])([!-~]{8})([./A-Za-z\d]{22})$/.exec(text) ?? [];
  if (!letter) return null;
  const rounds = phpassRounds(letter);
  return {
    costMs: MS_PER.thread + rounds * MS_PER.phpassRound,
    matches: async (password) => sameSecret(digest, await phpassDigest(password, salt, rounds)),
  };
};

/** WordPress hashes a password trimmed, with a backslash before each quote and backslash. */
const asWordPressHashes = (password: string) =>
  password.replace(/^[ \t-\v\r]+|[ \t-\v\r]+$/g, "").replace(/['"\\]/g, "\\$&");

function inWordPress(scheme: Scheme): Scheme {
  return (text) => {
    const inner = scheme(text);
    return (
      inner && { ...inner, trims: true, matches: (password) => inner.matches(asWordPressHashes(password)) }
    );
  };
}

/** The import puts this before a plain bcrypt or argon2 hash that comes from WordPress. */
export const WORDPRESS_PREFIX = "wordpress:";

/** Such a hash comes from a plugin or an earlier migration, which may or may not have added the backslashes. */
const plainFromWordPress: Scheme = (text) => {
  const hash = text.startsWith(WORDPRESS_PREFIX) ? text.slice(WORDPRESS_PREFIX.length) : "";
  const inner = bcrypt(hash) ?? argon2(hash);
  if (!inner) return null;
  return {
    costMs: 2 * inner.costMs,
    trims: true,
    async matches(password) {
      const prepared = asWordPressHashes(password);
      return (await inner.matches(prepared)) || (prepared !== password && inner.matches(password));
    },
  };
};

const SCHEMES: Scheme[] = [
  bcrypt,
  argon2,
  pbkdf2Phc,
  inWordPress(phpass),
  plainFromWordPress,
  inWordPress(
    bcryptOfDigest("$wp", (password) => createHmac("sha384", "wp-sha384").update(password).digest("base64")),
  ),
  bcryptOfDigest("bcrypt_sha256$", (password) => createHash("sha256").update(password).digest("hex")),
];

/** Null if it is of no scheme that we can check, or damaged. */
export function readForeignHash(text: string): ForeignHash | null {
  for (const scheme of SCHEMES) {
    const hash = scheme(text);
    if (hash) return hash;
  }
  return null;
}
