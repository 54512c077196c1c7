import { readdirSync } from "node:fs";
import { isLiteralElement, isPoundElement, parse } from "@formatjs/icu-messageformat-parser";
import { describe, expect, test } from "vitest";
import { MESSAGES } from "#lib/i18n/translator";

const flatten = (node, key) =>
  typeof node === "string"
    ? [[key, node]]
    : Object.entries(node).flatMap(([name, child]) => flatten(child, `${key}.${name}`));

/** The names of a message's values and tags, however deep in its plurals they lie. */
const namesIn = (elements) =>
  elements
    .filter((element) => !isLiteralElement(element) && !isPoundElement(element))
    .flatMap(({ value, children = [], options = {} }) => [
      value,
      ...namesIn([...children, ...Object.values(options).flatMap((option) => option.value)]),
    ]);

function placeholders(locale, namespace) {
  const entries = flatten(MESSAGES[locale][namespace], namespace).map(([key, text]) => {
    expect(text.trim(), `${locale}: ${key}`).not.toBe("");
    expect(() => parse(text), `${locale}: ${key}`).not.toThrow();
    return [key, new Set(namesIn(parse(text)))];
  });
  return Object.fromEntries(entries);
}

describe.each(Object.keys(MESSAGES))("messages/%s", (locale) => {
  test("loads every file, and has the same files as English", () => {
    const files = readdirSync(`messages/${locale}`).filter((name) => name.endsWith(".json"));
    expect(
      Object.keys(MESSAGES[locale])
        .map((name) => `${name}.json`)
        .sort(),
    ).toEqual(files.sort());
    expect(Object.keys(MESSAGES[locale]).sort()).toEqual(Object.keys(MESSAGES.en).sort());
  });
});

describe.each(Object.keys(MESSAGES).filter((locale) => locale !== "en"))("%s and English", (locale) => {
  test.each(Object.keys(MESSAGES.en))("%s parses, with the same keys and placeholders", (namespace) => {
    expect(placeholders(locale, namespace)).toEqual(placeholders("en", namespace));
  });
});
