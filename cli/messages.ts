import { isForReaders } from "#lib/i18n/audience";
import { nest } from "#lib/i18n/catalogue";
import { loadConfig } from "#lib/platform/config";
import { canonicalLocale } from "#lib/platform/language-tag";
import { OperatorError } from "#lib/platform/operator-error";
import { missingKeys, shownTexts } from "#lib/theme/coverage";
import { loadTheme } from "#lib/theme/theme";
import type { Command } from "./command.ts";

export const messagesCommand: Command = {
  name: "messages export",
  usage: "--locale L [--readers] [--missing]",
  summary:
    "Prints the site's texts as a file for a theme: all, only what readers see, or only the untranslated.",
  options: { locale: { type: "string" }, readers: { type: "boolean" }, missing: { type: "boolean" } },
  async run(flags) {
    const locale = typeof flags.locale === "string" && canonicalLocale(flags.locale);
    if (!locale) throw new OperatorError("--locale needs a language tag, such as de or pt-BR.");
    const config = loadConfig(process.env);
    // LANGUAGES is left out, because it may already name the language whose file is being made.
    const { textFiles } = await loadTheme({ THEME_DIR: config.THEME_DIR });
    const missing = new Set(missingKeys(textFiles, locale));
    const texts = [...shownTexts(textFiles, locale)].filter(
      ([key]) => (!flags.readers || isForReaders(key, config)) && (!flags.missing || missing.has(key)),
    );
    console.log(JSON.stringify(nest(texts), null, 2));
  },
};
