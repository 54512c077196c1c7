// The columns of every CSV that we know, which are also the plain keys of a user in JSON.
import QuickLRU from "quick-lru";
import { ROLES } from "#lib/model/roles";
import { UnreadableFile, type Entry, type OldFactor, type OldPassword } from "../entry.ts";
import { authenticator, authenticatorFromText, phone, UNKNOWN_FACTOR } from "./factors.ts";
import { asText, type JsonObject } from "./json-values.ts";

/** Each field's names, in lower case and with nothing between the words. */
const NAMES = {
  email: ["email", "emailaddress", "useremail"],
  verified: ["emailverified", "verified"],
  blocked: ["blocked", "disabled", "suspended"],
  active: ["isactive", "enabled"],
  role: ["role"],
  hash: ["passwordhash", "password", "userpass"],
  secret: ["totpsecret", "twofactortotpkey"],
  hexSecret: ["totpsecrethex"],
  algorithm: ["totpalgorithm"],
  digits: ["totpdigits"],
  period: ["totpperiod"],
  phone: ["mfaphone"],
  userId: ["userid"],
};

/** `otherFactor` is any other column that speaks of a second factor. */
type Field = keyof typeof NAMES | "otherFactor";
type Fields = Partial<Record<Field, string>>;

const FIELDS = new Map(
  Object.entries(NAMES).flatMap(([field, names]) => names.map((name) => [name, field as Field])),
);
const SPEAKS_OF_FACTOR =
  /totp|\bh?otp|mfa|2fa|two ?(factor|step)|multi ?factor|second ?factor|authenticator|webauthn/;

/** Another system's `role` is not ours, and on a mailing list the subscribers may have filled it in. */
const FOREIGN_NAMES = [
  "emailaddress",
  "useremail",
  "userpass",
  "userlogin",
  "userid",
  "password",
  "isactive",
  "isstaff",
  "subscribedtoemails",
  "complimentaryplan",
  "activesubscription",
];

const YES = /^(true|t|yes|y|1|wahr|vrai|verdadero)$/i;
const NO = /^(false|f|no|n|0|falsch|faux|falso)$/i;
/** How databases, PHP and JSON write nothing. */
const NOTHING = /^(null|\\N|none|\[\]|a:0:\{\})$/i;

const wordsOf = (name: string) =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, " ");
const nameOf = (name: string) => wordsOf(name).replaceAll(" ", "");

export function fieldOf(name: string): Field | undefined {
  return FIELDS.get(nameOf(name)) ?? (SPEAKS_OF_FACTOR.test(wordsOf(name)) ? "otherFactor" : undefined);
}

/** Keeps a field's first value. Auth0 and spreadsheets put an apostrophe before text. */
function setField(fields: Fields, field: Field | undefined, text: string): void {
  if (!field) return;
  const value = text.trim().replace(/^'/, "");
  if (value && !NOTHING.test(value) && !(field === "otherFactor" && NO.test(value))) fields[field] ??= value;
}

const fieldsByKey = new QuickLRU<string, ReturnType<typeof fieldOf>>({ maxSize: 200 });

/** The keys of a JSON user that are columns in a CSV. */
export function plainFields(user: JsonObject): Fields {
  const fields: Fields = {};
  for (const [key, value] of Object.entries(user)) {
    if (!fieldsByKey.has(key)) fieldsByKey.set(key, fieldOf(key));
    const field = fieldsByKey.get(key);
    if (field) setField(fields, field, asText(value) || (value === "" ? "" : JSON.stringify(value)));
  }
  return fields;
}

export function readerOfColumns(header: string[], row: number): (cells: string[]) => Entry {
  const columns = header.map(fieldOf);
  const twice = columns.findIndex(
    (field, at) => field && field !== "otherFactor" && columns.indexOf(field) < at,
  );
  if (twice >= 0) {
    const first = columns.indexOf(columns[twice]);
    throw new UnreadableFile(
      `columns ${first + 1} and ${twice + 1} of row ${row} mean the same. Remove one.`,
    );
  }
  const isOurs = !header.some((name) => FOREIGN_NAMES.includes(nameOf(name)));

  return (cells) => {
    const fields: Fields = {};
    columns.forEach((field, at) => setField(fields, field, cells[at] ?? ""));
    const entry = fromFields(fields);
    if (!fields.role) return entry;
    if (!isOurs) return { ...entry, warnings: ["Its role is another system's, so it arrives as a reader."] };
    const role = ROLES.find((each) => each === fields.role?.toLowerCase());
    return role ? { ...entry, role } : { ...entry, problem: `Its role is not one of ${ROLES.join(", ")}.` };
  };
}

export function fromFields(fields: Fields): Entry {
  const { email, userId, hash, verified, blocked = "no", active = "yes" } = fields;
  const isClear = [verified ?? "yes", blocked, active].every((flag) => YES.test(flag) || NO.test(flag));
  return {
    email,
    userId,
    verified: verified === undefined ? undefined : YES.test(verified),
    blocked: YES.test(blocked) || NO.test(active),
    password: hash === undefined ? undefined : fromHash(hash),
    factors: factorsIn(fields),
    problem: isClear ? undefined : "Whether it is verified, active or blocked is neither true nor false.",
  };
}

function factorsIn({ secret, hexSecret, phone: number, otherFactor, algorithm, digits, period }: Fields) {
  const style = { algorithm, digits, period };
  const factors: OldFactor[] = [];
  if (secret) factors.push(authenticatorFromText(secret, style));
  if (hexSecret) {
    factors.push(
      authenticator(/^([\da-f]{2})+$/i.test(hexSecret) ? Buffer.from(hexSecret, "hex") : null, style),
    );
  }
  if (number) factors.push(phone(number));
  return factors.length === 0 && otherFactor ? [UNKNOWN_FACTOR] : factors;
}

/** Django names the scheme first, keeps its salt as text, and writes "!" for no password. */
function fromHash(hash: string): OldPassword | undefined {
  if (hash.startsWith("!")) return undefined;
  const [, digest, rounds, salt = "", key] = /^pbkdf2_(\w+)\$(\d+)\$([^$]+)\$([^$]+)$/.exec(hash) ?? [];
  if (digest) return { hash: `$pbkdf2-${digest}$i=${rounds}$${Buffer.from(salt).toString("base64")}$${key}` };
  return { hash: hash.replace(/^(argon2(?=\$argon2)|bcrypt\$)/, "") };
}
