import examples from "libphonenumber-js/mobile/examples";
import { getExampleNumber, isSupportedCountry, parsePhoneNumberFromString } from "libphonenumber-js/max";
import type { Locale } from "#lib/i18n/locales";
import type { Config } from "#lib/platform/config";
import { normaliseUnicode } from "#lib/platform/unicode";

const MAX_TYPED_NUMBER_LENGTH = 64;
const MOST_COUNTRIES_NAMED = 12;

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

const countriesOf = ({ SMS_DEFAULT_COUNTRY, SMS_COUNTRIES }: Config) =>
  SMS_COUNTRIES ?? [SMS_DEFAULT_COUNTRY];

/** For the field's hint: a number that this site would accept, and the countries that it can text. */
export function describeAcceptedNumbers(config: Config, locale: Locale) {
  const codes = countriesOf(config);
  const home = codes.includes(config.SMS_DEFAULT_COUNTRY) ? config.SMS_DEFAULT_COUNTRY : (codes[0] ?? "");
  const names = new Intl.DisplayNames(locale, { type: "region" });
  const named = codes.slice(0, MOST_COUNTRIES_NAMED).map((code) => names.of(code) ?? code);
  const example = isSupportedCountry(home) && getExampleNumber(home, examples)?.formatInternational();
  return {
    // The marks keep the number's groups in order inside right-to-left text.
    example: `\u2066${example || "+"}\u2069`,
    countries: [...named, ...(codes.length > named.length ? ["…"] : [])].join(", "),
  };
}

/** Why this number may not be set up. Satellite and premium numbers pay their holder for each text. */
export function numberProblem(config: Config, number: string): "not-mobile" | "other-country" | null {
  const parsed = parsePhoneNumberFromString(number);
  if (!parsed?.country || !countriesOf(config).includes(parsed.country)) return "other-country";
  // In North America a number does not show which of the two it is.
  return ["MOBILE", "FIXED_LINE_OR_MOBILE"].includes(parsed.getType() ?? "") ? null : "not-mobile";
}
