// The fields that an import reads, and the names that other systems give them. A key in JSON counts as a column.
import QuickLRU from "quick-lru";
import { normaliseUnicode } from "#lib/platform/unicode";

interface Rule {
  /** Other names for the field, beside its own. */
  also?: string;
  /**
   * What to do when a file has several columns for the field: read all of them, or only the one whose name comes
   * first here. Without this, a CSV with two such columns is refused.
   */
  several?: "all" | "first";
}

export const FIELDS = {
  email: { also: "email_address user_email" },
  email_verified: { also: "verified email_confirmed" },
  /** When the e-mail address was confirmed. Empty means that it never was. */
  email_confirmed_at: { also: "email_verified_at confirmed_at", several: "first" },
  blocked: { also: "disabled suspended", several: "all" },
  blocked_until: { also: "banned_until", several: "all" },
  active: { also: "is_active enabled", several: "all" },
  deleted: { also: "deleted_at is_deleted", several: "all" },
  role: {},

  user_id: { also: "id pk local_id", several: "first" },
  name: { also: "full_name display_name", several: "first" },
  first_name: { also: "given_name vorname prénom", several: "first" },
  last_name: { also: "family_name surname nachname", several: "first" },
  created_at: { also: "date_joined user_registered created_timestamp optin_time", several: "first" },
  entitlements: { several: "all" },

  password_hash: { also: "password encrypted_password" },
  /** WordPress's hash, for which the password is prepared in a special way. */
  user_pass: {},

  totp_secret: { also: "two_factor_totp_key" },
  totp_secret_hex: {},
  totp_algorithm: {},
  totp_digits: {},
  totp_period: {},
  /** False means that a stored secret is not in use. */
  totp_enabled: { also: "otp_enabled otp_required_for_login totp_confirmed", several: "all" },
  /** False means that no stored factor is in use. */
  mfa_enabled: { also: "2fa_enabled two_factor_enabled", several: "all" },
  /** The methods that a user of WordPress's Two-Factor plugin has switched on. */
  two_factor_providers: { also: "two_factor_enabled_providers" },
  mfa_phone: {},
  mfa_email: {},
  /** The user has some second factor, which may be one that another column holds. */
  has_mfa: { several: "all" },
  /** The user has a second factor that no other column holds. */
  has_other_factor: { several: "all" },
} satisfies Record<string, Rule>;

export type Field = keyof typeof FIELDS;

/** The values of one row. A field is present if the file has its column, and its list leaves out empty cells. */
export type Fields = Partial<Record<Field, string[]>>;

export const ruleOf = (field: Field): Rule => FIELDS[field];

/** Nobody names a column with more letters than this, so the rest of a longer text is not looked at. */
const MAX_NAME_LENGTH = 200;

// The same name is looked at several times in a row, so recent results are kept.
const recentWords = new QuickLRU<string, string>({ maxSize: 100 });

/** "lastLoginIP" and "Last-Login IP" both give "last login ip". */
export function wordsOf(wholeName: string): string {
  const name = wholeName.trim().slice(0, MAX_NAME_LENGTH);
  const words =
    recentWords.get(name) ??
    normaliseUnicode(name, "NFKC")
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .replace(/[^\p{L}\d]+/gu, " ")
      .trim();
  recentWords.set(name, words);
  return words;
}

/** A name without case, spaces and punctuation, in which form names are compared. */
export const plainName = (name: string) => wordsOf(name).replaceAll(" ", "");

interface Meaning {
  field: Field;
  /** The lowest wins, where only the first of several columns is read. */
  rank: number;
}

const MEANINGS = new Map<string, Meaning>(
  (Object.keys(FIELDS) as Field[]).flatMap((field) =>
    [field, ...(ruleOf(field).also?.split(" ") ?? [])].map((name, rank) => [
      plainName(name),
      { field, rank },
    ]),
  ),
);

export const meaningOf = (name: string) => MEANINGS.get(plainName(name));

export const speaksOfFactor = (name: string) =>
  /totp|\bh?otp|mfa|2 ?fa|two ?(factor|step)|multi ?factor|second ?factor|authenticator|web ?authn/.test(
    wordsOf(name),
  );

/** A file with one of these columns comes from another system, whose roles are not ours. */
const FOREIGN_NAMES = new Set(
  `id aud email_address user_email user_pass user_login password encrypted_password is_active is_staff banned_until
   email_confirmed_at subscribed_to_emails complimentary_plan active_subscription member_rating`
    .split(/\s+/)
    .map(plainName),
);

export const isForeignName = (name: string) => FOREIGN_NAMES.has(plainName(name));
