import { isSupportedCountry, parsePhoneNumberFromString } from "libphonenumber-js/max";
import type { Config } from "#lib/platform/config";
import { normaliseUnicode } from "#lib/platform/unicode";

const MAX_TYPED_NUMBER_LENGTH = 64;

/** E.164, from a number as people type it. */
export function readPhoneNumber({ SMS_DEFAULT_COUNTRY: country }: Config, typed: string): string | null {
  if (typed.length > MAX_TYPED_NUMBER_LENGTH) return null;
  const text = normaliseUnicode(typed, "NFKC").replace(/\p{C}/gu, "");
  const defaultCountry = isSupportedCountry(country) ? country : undefined;
  // Much of the world writes 00 for +, whatever the paper's own country dials.
  const readings = [text, text.replace(/^[\s(]*00/, "+")];
  const numbers = readings.map((each) => parsePhoneNumberFromString(each, { defaultCountry }));
  return numbers.find((number) => number?.isValid() && !number.ext)?.number ?? null;
}

/** Why this number may not be set up. Satellite and premium numbers pay their holder for each text. */
export function numberProblem(config: Config, number: string): "not-mobile" | "other-country" | null {
  const { SMS_DEFAULT_COUNTRY, SMS_COUNTRIES = [SMS_DEFAULT_COUNTRY] } = config;
  const parsed = parsePhoneNumberFromString(number);
  if (!parsed?.country || !SMS_COUNTRIES.includes(parsed.country)) return "other-country";
  // In North America a number does not show which of the two it is.
  return ["MOBILE", "FIXED_LINE_OR_MOBILE"].includes(parsed.getType() ?? "") ? null : "not-mobile";
}
