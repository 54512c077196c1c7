import { isForReaders } from "#lib/i18n/audience";
import type { Config } from "#lib/platform/config";
import { missingKeys } from "#lib/theme/coverage";
import { loadTheme, type Theme } from "#lib/theme/theme";
import { ok, skipped, warning, type Finding } from "./finding.ts";

/** A new language can lack a thousand texts. `messages export --missing` gives them all. */
const MAX_KEYS_NAMED = 20;

function listKeys(keys: string[]): string {
  const more = keys.length - MAX_KEYS_NAMED;
  return keys.slice(0, MAX_KEYS_NAMED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

export function themeChecks(config: Config) {
  let loaded: Theme | undefined;

  async function theme(): Promise<Finding> {
    loaded = await loadTheme(config);
    if (!config.THEME_DIR) return ok("THEME_DIR is not set, so the built-in look is used.");
    const { contrastProblems } = await import("#lib/theme/contrast");
    const problems = [...contrastProblems(loaded.look), ...loaded.remarks];
    if (problems.length > 0) return warning(problems.join(" "));
    const advice =
      loaded.logo?.mail.sizes === "any" ? " Add a logo.png too: many mail apps show no SVG." : "";
    return ok(`${config.THEME_DIR} loads, and its colours meet WCAG AA.${advice}`);
  }

  function languages(): Finding {
    if (!loaded) return skipped("It needs the theme.");
    const { textFiles, wording } = loaded;
    const unknown = textFiles
      .filter(({ unknownKeys }) => unknownKeys.length > 0)
      .map(
        ({ locale, unknownKeys }) =>
          `${locale} has unknown keys, which are ignored: ${listKeys(unknownKeys)}.`,
      );
    const lacks = wording.languages.map((locale) => {
      const missing = missingKeys(textFiles, locale);
      return { locale, missing, forReaders: missing.filter((key) => isForReaders(key, config)) };
    });
    const readersLack = lacks
      .filter(({ forReaders }) => forReaders.length > 0)
      .map(
        ({ locale, forReaders }) =>
          `${locale} is missing texts that readers see, which show in English: ${listKeys(forReaders)}. ` +
          `\`messages export --locale ${locale} --readers --missing\` prints them.`,
      );
    if (unknown.length + readersLack.length > 0) return warning([...unknown, ...readersLack].join(" "));
    // Most papers translate only what readers see, so a long list of the rest would be noise.
    const staffLack = lacks.flatMap(({ locale, missing }) => {
      const which = missing.length > MAX_KEYS_NAMED ? missing.length : listKeys(missing);
      return missing.length > 0 ? ` Texts missing in ${locale} that readers do not see: ${which}.` : [];
    });
    return ok(`Readers get every text in ${wording.languages.join(", ")}.${staffLack.join("")}`);
  }

  return { theme, languages };
}
