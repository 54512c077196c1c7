import { parsePhoneNumberFromString } from "libphonenumber-js";
import { ScureBase32Plugin } from "otplib";
import { z } from "zod";
import { normaliseEmail } from "#lib/accounts/email-address";
import { TOTP_LIMITS, type TotpData } from "#lib/mfa/factors/totp";
import { normaliseUnicode } from "#lib/platform/unicode";
import type { OldFactor } from "../entry.ts";

const base32 = new ScureBase32Plugin();

/** The row says only that there is some second factor. Another file may hold it. */
export const UNKNOWN_FACTOR = { lost: "a second factor that the file does not hold" };
export const OTHER_FACTOR = { lost: "a kind of factor that is not imported" };
export const UNREADABLE_APP = { lost: "an authenticator app whose secret cannot be read" };
export const COUNTER_BASED = { lost: "a counter-based (HOTP) authenticator" };
export const SECURITY_KEY = { lost: "a security key, which works only on its own site" };
export const BACKUP_CODES = { lost: "the old system's backup codes" };

export const OWN_EMAIL_CODES: OldFactor = { type: "EMAIL", data: {} };

/** Codes that were sent to this e-mail address. `credentials.ts` keeps them only if it is the account's own address. */
export const emailCodes = (email: string): OldFactor => ({
  ...OWN_EMAIL_CODES,
  sentTo: normaliseEmail(email),
});

const between = ([least, most]: readonly [number, number]) =>
  z.coerce.number().int().min(least).max(most).optional();

const styleSchema = z.object({
  algorithm: z.enum(["sha1", "sha256", "sha512"]).optional(),
  digits: between(TOTP_LIMITS.digits),
  period: between(TOTP_LIMITS.period),
});

/** As a file spells them. An empty one is the usual value. */
type Style = Partial<Record<keyof z.infer<typeof styleSchema>, string>>;

/** As lenient as the apps are: about case, spaces, padding, and bits left over at the end. */
export function readBase32(text: string): Uint8Array | null {
  const letters = text.toUpperCase().replace(/[\s=-]/g, "");
  if (!/^[A-Z2-7]+$/.test(letters)) return null;
  const filled = letters.padEnd(Math.ceil(letters.length / 8) * 8, "A");
  return base32.decode(filled).subarray(0, Math.floor((letters.length * 5) / 8));
}

export function authenticator(key: Uint8Array | null, { algorithm, digits, period }: Style = {}): OldFactor {
  const [shortest, longest] = TOTP_LIMITS.keyBytes;
  if (!key || key.length < shortest || key.length > longest) return UNREADABLE_APP;
  const style = styleSchema.safeParse({
    algorithm: algorithm?.toLowerCase().replace(/hmac|[\s_-]/g, "") || undefined,
    digits: digits || undefined,
    period: period || undefined,
  }).data;
  if (!style) return { lost: "an authenticator app with an unsupported algorithm, length or period" };
  return { type: "TOTP", secret: base32.encode(key), data: { lastStep: 0, ...style } satisfies TotpData };
}

export const authenticatorFromHex = (text: string, style?: Style) =>
  authenticator(/^[\da-f]+$/i.test(text) && text.length % 2 === 0 ? Buffer.from(text, "hex") : null, style);

/** From base32, or from the otpauth:// link of a QR code. */
export function authenticatorFromText(text: string, style?: Style): OldFactor {
  const link = /^otpauth:/i.test(text) ? URL.parse(text) : null;
  if (!link) return authenticator(readBase32(text), style);
  if (link.host.toLowerCase() !== "totp") return COUNTER_BASED;
  const { secret = "", ...linked } = Object.fromEntries(link.searchParams);
  return authenticator(readBase32(secret), { ...style, ...linked });
}

/** No country is assumed: a wrong guess would send the codes to a stranger. */
export function phone(text: string): OldFactor {
  const number = parsePhoneNumberFromString(normaliseUnicode(text, "NFKC").replace(/^\s*00/, "+"));
  if (number?.isPossible() && !number.ext) return { type: "SMS", secret: number.number, data: {} };
  return { lost: "a phone whose number is not in full international form" };
}
