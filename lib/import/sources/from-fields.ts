// Turns the fields of a row into what they say about a person.
import { externalId, MAX_NAME_LENGTH, personName } from "#lib/accounts/details";
import { ROLES } from "#lib/model/roles";
import { entitlementName, MAX_ENTITLEMENTS, splitEntitlements } from "#lib/platform/entitlements";
import type { Fields } from "../columns/fields.ts";
import { isNo, isShut, isYes, readMoment } from "../columns/values.ts";
import type { Entry, OldPassword } from "../entry.ts";
import { factorsIn } from "./factor-fields.ts";
import { wordPressHash } from "./wordpress.ts";

type Warn = (warning: string) => undefined;

/** What a byte of a legacy code page becomes when it is read as UTF-8. */
export const GARBLED = "\uFFFD";

export const ENTITLEMENTS_LEFT_OUT = `It arrives without some entitlements, whose names are not allowed or which are over ${MAX_ENTITLEMENTS}.`;

export function fromFields(fields: Fields): Entry {
  const warnings: string[] = [];
  const warn: Warn = (warning) => void warnings.push(warning);
  const [role] = fields.role ?? [];
  const knownRole = ROLES.find((each) => each === role?.toLowerCase());
  const { problem, ...standing } = statusOf(fields);
  const roleProblem = `Its role is not one of ${ROLES.join(", ")}. --column role=ignore makes everyone a reader.`;
  return {
    email: fields.email?.[0],
    ...standing,
    role: knownRole,
    userId: idOf(fields, warn),
    name: nameOf(fields, warn),
    joinedAt: joinDateOf(fields, warn),
    entitlements: entitlementsOf(fields, warn),
    password: passwordOf(fields),
    factors: factorsIn(fields, warn),
    problem: problem ?? (role && !knownRole ? roleProblem : undefined),
    warnings,
  };
}

function statusOf(fields: Fields): Pick<Entry, "verified" | "blocked" | "blockedUntil" | "problem"> {
  const { email_verified: [flag] = [], email_confirmed_at: confirmedAt } = fields;
  const shut = [
    ...(fields.blocked ?? []).map((value) => isShut(value, true)),
    ...(fields.active ?? []).map((value) => isShut(value, false)),
  ];
  // An end that cannot be read, such as "infinity", is taken to be in the future.
  const ends = (fields.blocked_until ?? [])
    .filter((value) => !isNo(value))
    .map((value) => readMoment(value) ?? Number.MAX_SAFE_INTEGER);
  const isClear = !shut.includes(undefined) && (flag === undefined || isYes(flag) || isNo(flag));
  const unclear = isClear
    ? undefined
    : "Whether it is verified, active or blocked is neither true nor false.";
  return {
    verified: flag === undefined ? confirmedAt?.some((value) => !isNo(value)) : isYes(flag),
    blocked: shut.includes(true),
    blockedUntil: ends.length > 0 ? ends.reduce((a, b) => Math.max(a, b)) : undefined,
    problem: fields.deleted?.some((value) => !isNo(value)) ? "It was deleted in the old system." : unclear,
  };
}

function idOf({ user_id: [id] = [] }: Fields, warn: Warn): string | undefined {
  if (id === undefined) return undefined;
  if (/^\d[.,]\d+E\+\d+$/i.test(id))
    return warn("Its id was rounded by a spreadsheet, so it arrives without it.");
  const isWhole = !id.includes(GARBLED) && externalId.safeParse(id).success;
  // Some tools write every number with a decimal point.
  return isWhole
    ? id.replace(/^(\d+)\.0$/, "$1")
    : warn("Its id is too long or is not plain text, so it arrives without it.");
}

function nameOf({ name = [], first_name = [], last_name = [], email = [] }: Fields, warn: Warn) {
  // Auth0 uses the e-mail address as the name of someone who gave none.
  const whole = name.filter((each) => each.toLowerCase() !== email[0]?.toLowerCase());
  const text = (whole.length > 0 ? whole : [...first_name, ...last_name]).join(" ").replace(/\s+/g, " ");
  if (!text) return undefined;
  if (text.includes(GARBLED)) {
    return warn(
      "Its name has a letter in a legacy code page, so it arrives without it. Save the file as UTF-8.",
    );
  }
  return (
    personName.safeParse(text).data ??
    warn(`Its name is over ${MAX_NAME_LENGTH} characters or is not plain text, so it arrives without it.`)
  );
}

function joinDateOf({ created_at: [date] = [] }: Fields, warn: Warn): number | undefined {
  if (date === undefined) return undefined;
  return (
    readMoment(date) ??
    warn("Its join date is unclear, so it counts as joining today. Write it as 2024-12-31.")
  );
}

function entitlementsOf({ entitlements = [] }: Fields, warn: Warn): string[] {
  // A list may also be written as JSON or as a PostgreSQL array.
  const all = new Set(splitEntitlements(entitlements.join(",").replace(/[[\]{}"]/g, "")));
  const kept = [...all].filter((name) => entitlementName.safeParse(name).success).slice(0, MAX_ENTITLEMENTS);
  if (kept.length < all.size) warn(ENTITLEMENTS_LEFT_OUT);
  return kept.sort();
}

function passwordOf(fields: Fields): OldPassword | undefined {
  const [hash] = [...(fields.password_hash ?? []), ...(fields.user_pass ?? [])];
  // Django writes "!" for no password.
  if (hash === undefined || hash.startsWith("!")) return undefined;
  if (fields.user_pass?.includes(hash) || fields.two_factor_providers) return { hash: wordPressHash(hash) };

  // Django names the scheme first, and keeps its salt as text.
  const [, digest, rounds, salt = "", key] = /^pbkdf2_(\w+)\$(\d+)\$([^$]+)\$([^$]+)$/.exec(hash) ?? [];
  if (digest) return { hash: `$pbkdf2-${digest}$i=${rounds}$${Buffer.from(salt).toString("base64")}$${key}` };
  return { hash: hash.replace(/^(argon2(?=\$argon2)|bcrypt\$)/, "") };
}
