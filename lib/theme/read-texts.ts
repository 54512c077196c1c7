import path from "node:path";
import { flatten, isGroup, MESSAGES } from "#lib/i18n/catalogue";
import { directionOf, type Locale } from "#lib/i18n/locales";
import { canonicalLocale } from "#lib/platform/language-tag";
import { refuseFile, type ThemeFolder } from "./folder.ts";
import { prepareText } from "./prepare-text.ts";

/** One of the theme's `messages/<locale>.json`. Both maps go by the full key, such as "signIn.title". */
export interface TextFile {
  locale: Locale;
  /** As the translator wrote them. */
  written: Map<string, string>;
  /** As next-intl is given them. */
  messages: Map<string, string>;
  /** Keys that Presspass does not have. They are ignored, so that an upgrade that drops a text breaks nothing. */
  unknownKeys: string[];
}

const MAX_PROBLEMS_NAMED = 10;

export function readTextFiles(folder: ThemeFolder): TextFile[] {
  const messages = folder.find("messages");
  // A Mac leaves hidden files such as ._de.json behind in archives.
  const files = messages ? folder.list(messages).filter((file) => !path.basename(file).startsWith(".")) : [];
  const byLocale = new Map<Locale, TextFile>();
  for (const file of files) {
    const { name, ext } = path.parse(file);
    const locale = ext.toLowerCase() === ".json" && canonicalLocale(name);
    if (!locale) folder.remarks.push(`${file} is ignored. Name a file for its language, such as de.json.`);
    else if (byLocale.has(locale)) refuseFile(file, `another file holds the texts for ${locale} too`);
    else byLocale.set(locale, readTextFile(folder, file, locale));
  }
  return [...byLocale.values()];
}

function readTextFile(folder: ThemeFolder, file: string, locale: Locale): TextFile {
  const english = new Map(flatten(MESSAGES.en));
  const read: TextFile = { locale, written: new Map(), messages: new Map(), unknownKeys: [] };
  const problems: string[] = [];

  for (const [key, text] of flatten<unknown>(parseJson(file, folder.readText(file)))) {
    const original = english.get(key);
    // Translators' tools write an empty text, or null, for what has not been translated yet.
    const isBlank = text === null || (typeof text === "string" && !text.trim());
    if (original === undefined) read.unknownKeys.push(key);
    if (original === undefined || isBlank) continue;
    if (typeof text !== "string") {
      problems.push(`${key}: it must be a text in double quotes`);
      continue;
    }
    const prepared = prepareText(text, original, directionOf(locale));
    if ("problem" in prepared) {
      problems.push(`${key}: ${prepared.problem}`);
      continue;
    }
    read.written.set(key, text);
    read.messages.set(key, prepared.message);
    if (prepared.dropped.length > 0)
      folder.remarks.push(`${file}: ${key} leaves out ${prepared.dropped.join(", ")}.`);
  }

  const unnamed = problems.splice(MAX_PROBLEMS_NAMED).length;
  if (problems.length > 0) refuseFile(file, problems.join("; ") + (unnamed ? `; and ${unnamed} more` : ""));
  return read;
}

function parseJson(file: string, text: string): object {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (fault) {
    refuseFile(file, `it is not valid JSON: ${(fault as Error).message.replace(/\s+/g, " ")}`);
  }
  return isGroup(parsed)
    ? parsed
    : refuseFile(file, "it must hold one JSON object, as `messages export` prints");
}
