// What a language has and lacks, for `messages export` and `doctor`.
import { flatten, MESSAGES, textsOf } from "#lib/i18n/catalogue";
import { lineageOf, type Locale } from "#lib/i18n/locales";
import type { TextFile } from "./read-texts.ts";

const asWritten = (files: TextFile[]) => new Map(files.map(({ locale, written }) => [locale, written]));

/** Every text that the site would show in this language, as it was written. */
export const shownTexts = (files: TextFile[], locale: Locale) =>
  textsOf(asWritten(files), [...lineageOf(locale), "en"]);

/** The keys of the texts that neither this language nor its base language has. */
export function missingKeys(files: TextFile[], locale: Locale): string[] {
  const own = textsOf(asWritten(files), lineageOf(locale));
  return flatten(MESSAGES.en).flatMap(([key]) => (own.has(key) ? [] : key));
}
