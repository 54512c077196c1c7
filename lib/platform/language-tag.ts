/** The standard spelling of a language tag, so "de_at" gives "de-AT". Null if the text is not a language tag. */
export function canonicalLocale(text: string): string | null {
  const tag = text.replaceAll("_", "-");
  // Intl also accepts any longer word, such as "german", which no browser would ask for.
  if (!/^[a-z]{2,3}(-|$)/i.test(tag)) return null;
  try {
    return Intl.getCanonicalLocales(tag)[0] ?? null;
  } catch {
    return null;
  }
}
