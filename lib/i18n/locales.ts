import Negotiator from "negotiator";
import { installedWording, type Locale } from "./wording.ts";

export type { Locale };

export const LOCALE_COOKIE = "locale";

export const offeredLocales = () => installedWording().languages;

export const defaultLocale = (): Locale => offeredLocales()[0];

export function isOffered(value: unknown): value is Locale {
  return offeredLocales().includes(value as Locale);
}

/** The language chosen with the switch, else the best for the browser, else the site's default. */
export function chooseLocale(chosen: string | undefined, acceptLanguage: string | null): Locale {
  if (isOffered(chosen)) return chosen;
  const negotiator = new Negotiator({ headers: { "accept-language": acceptLanguage ?? "*" } });
  return negotiator.language(offeredLocales()) ?? defaultLocale();
}

/** An account keeps its language even if the site stops offering it. This is the one to use in its place. */
export const nearestOffered = (locale: Locale): Locale => chooseLocale(locale, locale);

/** A language and the more general ones that it builds on: "zh-Hant-TW", "zh-Hant", "zh". */
export function lineageOf(locale: Locale): Locale[] {
  const parts = locale.split("-");
  return parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join("-"));
}

/** A language's name as its own speakers write it, so that they find it on a page that they cannot read. */
export const languageName = remembered((locale) => {
  const name = new Intl.DisplayNames(locale, { type: "language" }).of(locale) ?? locale;
  return name.charAt(0).toLocaleUpperCase(locale) + name.slice(1);
});

/** For the switch: "English" rather than "British English", unless the site offers another English too. */
export function languageLabel(locale: Locale): string {
  const baseOf = (each: Locale) => each.replace(/-.*/, "");
  const hasSibling = offeredLocales().some((other) => other !== locale && baseOf(other) === baseOf(locale));
  return languageName(hasSibling ? locale : baseOf(locale));
}

export const directionOf = remembered((locale): "ltr" | "rtl" =>
  new Intl.Locale(locale).getTextInfo().direction === "rtl" ? "rtl" : "ltr",
);

/** Intl's objects are slow to make, and every page asks the same questions. */
function remembered<Answer>(answer: (locale: Locale) => Answer): (locale: Locale) => Answer {
  const answers = new Map<Locale, Answer>();
  return (locale) => {
    if (!answers.has(locale)) answers.set(locale, answer(locale));
    return answers.get(locale) as Answer;
  };
}
