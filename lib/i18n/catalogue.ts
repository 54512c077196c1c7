import en from "../../messages/en/index.ts";
import vi from "../../messages/vi/index.ts";
import { lineageOf } from "./locales.ts";
import type { Locale, Wording } from "./wording.ts";

export type Messages = typeof en;

/** The texts that ship with Presspass. */
export const MESSAGES = { en, vi } satisfies Record<Locale, Messages>;

interface TextGroup {
  [name: string]: string | TextGroup;
}

export const isGroup = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Every text of a group by its full key, such as "signIn.title". A file that is not checked yet has `unknown` texts. */
export function flatten<Text = string>(group: object, prefix = ""): [key: string, text: Text][] {
  return Object.entries(group).flatMap(([name, child]): [string, Text][] =>
    isGroup(child) ? flatten(child, `${prefix}${name}.`) : [[prefix + name, child as Text]],
  );
}

/** The reverse of `flatten`. */
export function nest(texts: Iterable<[key: string, text: string]>): TextGroup {
  const root: TextGroup = {};
  for (const [key, text] of texts) {
    const names = key.split(".");
    const last = names.pop() ?? key;
    names.reduce((group, name) => (group[name] ??= {}) as TextGroup, root)[last] = text;
  }
  return root;
}

const builtIn = (locale: Locale) => (MESSAGES as Record<Locale, Messages | undefined>)[locale];

/**
 * The texts that these languages have, with the earlier language winning. Within one language, the theme's
 * text wins over the built-in one.
 */
export function textsOf(themeTexts: Wording["texts"], locales: Locale[]): Map<string, string> {
  return new Map(
    locales
      .toReversed()
      .flatMap((locale) => [...flatten(builtIn(locale) ?? {}), ...(themeTexts.get(locale) ?? [])]),
  );
}

/** Every text for a language. What the language lacks comes from its base language, then from English. */
export function catalogueFor(wording: Wording, locale: Locale): Messages {
  const untouched = wording.texts.size === 0 && builtIn(locale);
  return untouched || (nest(textsOf(wording.texts, [...lineageOf(locale), "en"])) as Messages);
}
