// Signs that a column which we do not read holds something that must not be lost.
import { plainName, speaksOfFactor, wordsOf } from "./fields.ts";
import { BAN_WORDS } from "./values.ts";

export type Sign = "a password hash" | "a ban or a lock" | "a second factor";

/** Columns of known systems that look alarming and are not. Anyone may choose "banned" as their user name. */
const HARMLESS = new Set(
  [
    "email_disabled",
    "disableableCredentialTypes",
    "user_activation_key",
    "lock_version",
    "username",
    "nickname",
    "user_login",
    "user_nicename",
  ].map(plainName),
);

const NAMES_PASSWORD =
  /passw(or)?[dt]|pass ?(phrase|hash|code)|\b(pass|pwd?|pw ?hash)\b|hash|digest|crypt|kennwort|de passe|contraseña|senha|mật khẩu/;
/** Such as "password_set_date" and "reset_password_token". */
const IS_ABOUT_PASSWORD = /\b(reset|changed?|set|updated?|date|at|time|token|expir\w+|has)\b/;
const NAMES_BAN =
  /\b(is ?)?(bans?|banned|(b|un)?lock(s|ed|out)?|disabled?|inactive|frozen|spam(mer)?)\b|banned|locked|suspen[ds]|deactivat|blacklist|sperr|bloqu|khóa|khoá/;

const IS_HASH =
  /^(\$(2[abxy]?|argon2\w*|pbkdf2[\w-]*|scrypt|wp|apr1|[PHS156y])\$.{20}|(pbkdf2|argon2|bcrypt|scrypt|sha\d+|md5)\w*[$:].{20}|\{\w+\}.{20}|AQAAAA.{20})/;
/** Alone, or as an item in a list of roles or groups. */
const IS_BAN = new RegExp(`(^|[,/])(${BAN_WORDS})($|,)`, "i");

export const looksLikeHash = (value: string) => IS_HASH.test(value);

export const isHarmless = (name: string) => HARMLESS.has(plainName(name));

export function signInName(name: string): Sign | undefined {
  const words = wordsOf(name);
  if (NAMES_PASSWORD.test(words) && !IS_ABOUT_PASSWORD.test(words)) return "a password hash";
  if (NAMES_BAN.test(words)) return "a ban or a lock";
  return speaksOfFactor(name) ? "a second factor" : undefined;
}

/** One cell can hold whole JSON objects, such as `{"account": {"banned": true}}`. */
function signInJson(cell: string): Sign | undefined {
  let sign: Sign | undefined;
  try {
    JSON.parse(`[${cell}]`, (key, value: unknown) => {
      if (value && !isHarmless(key)) {
        sign ??= signInName(key) ?? (typeof value === "string" ? signInText(value) : undefined);
      }
      return value;
    });
  } catch {
    // It only began like JSON.
  }
  return sign;
}

export const signInValue = (value: string) =>
  signInText(value) ?? (/^(\[\s*)?\{\s*"/.test(value) ? signInJson(value) : undefined);

function signInText(value: string): Sign | undefined {
  if (looksLikeHash(value)) return "a password hash";
  if (value.startsWith("otpauth:")) return "a second factor";
  return IS_BAN.test(value) ? "a ban or a lock" : undefined;
}
