import { createTranslator } from "next-intl";
import { catalogueFor, type Messages } from "./catalogue.ts";
import { nearestOffered } from "./locales.ts";
import { installedWording, type Locale, type Wording } from "./wording.ts";

export { MESSAGES } from "./catalogue.ts";

declare module "next-intl" {
  interface AppConfig {
    Locale: Locale;
    Messages: Messages;
  }
}

function prepareLanguage(wording: Wording, locale: Locale) {
  const messages = catalogueFor(wording, locale);
  return { messages, t: createTranslator({ locale, messages }) };
}

type Language = ReturnType<typeof prepareLanguage>;
export type Translator = Language["t"];

const prepared = new WeakMap<Wording, Map<Locale, Language>>();

function languageFor(wanted: Locale): Language {
  const wording = installedWording();
  const locale = nearestOffered(wanted);
  const languages = prepared.get(wording) ?? new Map<Locale, Language>();
  const language = languages.get(locale) ?? prepareLanguage(wording, locale);
  prepared.set(wording, languages.set(locale, language));
  return language;
}

export const messagesFor = (locale: Locale): Messages => languageFor(locale).messages;

/** For text made outside a page: API messages, mail and SMS. */
export const translator = (locale: Locale): Translator => languageFor(locale).t;

/** "45 seconds" or "5 minutes", rounded up. */
export function duration(t: Translator, seconds: number): string {
  if (seconds < 60) return t("site.duration.seconds", { count: seconds });
  if (seconds < 7200) return t("site.duration.minutes", { count: Math.ceil(seconds / 60) });
  if (seconds < 172_800) return t("site.duration.hours", { count: Math.ceil(seconds / 3600) });
  return t("site.duration.days", { count: Math.ceil(seconds / 86_400) });
}
