import * as fc from "fast-check";
import { createTranslator } from "next-intl";
import { expect, test } from "vitest";
import { composeMail, composeText } from "#lib/delivery/compose";
import { flatten, MESSAGES } from "#lib/i18n/catalogue";
import { chooseLocale, directionOf, languageLabel, languageName, offeredLocales } from "#lib/i18n/locales";
import { duration, translator } from "#lib/i18n/translator";
import { prepareText } from "#lib/theme/prepare-text";
import { install } from "./install.ts";

const CODE = { code: "012345", validSeconds: 600 };

test("a text comes from the language, then its base language, then the theme's English, then ours", async () => {
  await install({
    "messages/de_at.json": { site: { nav: { signIn: "Einloggen", signOut: "" } } },
    "messages/de.json": { site: { nav: { signIn: "Anmelden", signOut: "Abmelden", admin: null } } },
    "messages/en.json": { "site.nav.signUp": "Join us" },
  });
  const nav = (locale) =>
    ["signIn", "signOut", "signUp", "admin"].map((name) => translator(locale)(`site.nav.${name}`));
  expect(nav("de-AT")).toEqual(["Einloggen", "Abmelden", "Join us", "Admin"]);
  expect(nav("en")).toEqual(["Sign in", "Sign out", "Join us", "Admin"]);
  expect(nav("vi")[2]).toBe(MESSAGES.vi.site.nav.signUp);
  expect(offeredLocales()).toEqual(["en", "vi", "de", "de-AT"]);
});

test("LANGUAGES decides what is offered, also to an account that chose another language before", async () => {
  const paper = await install(
    { "messages/de.json": { delivery: { sms: "{code} ist Ihr Code." } } },
    { LANGUAGES: "de-ch, EN-gb" },
  );
  expect(chooseLocale(undefined, "vi")).toBe("de-CH");
  expect(chooseLocale("vi", null)).toBe("de-CH");
  expect(chooseLocale(undefined, "fr, en-US;q=0.8, en;q=0.7")).toBe("en-GB");
  expect(chooseLocale("en-GB", "de")).toBe("en-GB");
  expect(composeText(paper, "vi", "code", CODE)).toMatch(/^012345 ist Ihr Code\.\n\n@localhost #012345$/);
  expect(composeMail(paper, { email: "a@example.com", locale: "en" }, "code", CODE).html).toContain(
    'lang="en-GB"',
  );
  expect(["de", "vi", "fr"].map(languageName)).toEqual(["Deutsch", "Tiếng Việt", "Français"]);
});

test("the switch names a region only where two offered languages need it", async () => {
  await install({}, { LANGUAGES: "vi-VN,en-GB,en-US" });
  expect(offeredLocales().map(languageLabel)).toEqual(["Tiếng Việt", "British English", "American English"]);
});

test.each([
  [{ LANGUAGES: "fr" }, /LANGUAGES offers fr, but THEME_DIR has no messages\/fr\.json/],
  [{ LANGUAGES: "german" }, /LANGUAGES must be language tags/],
  [{ THEME_DIR: "/no/such/theme" }, /THEME_DIR must be a folder/],
  [{ TERMS_URL: "javascript:alert(1)" }, /TERMS_URL must be a URL/],
  [{ PAPER_URL: "http://localhost:3000" }, /PAPER_URL must be the paper's own site/],
])("%j stops the start", (env, message) => expect(install({}, env)).rejects.toThrow(message));

test("plurals and numbers follow the language", async () => {
  const minutes = "{count, plural, one {# minuta} few {# minuty} many {# minut} other {# minuty}}";
  await install({ "messages/pl.json": { site: { duration: { minutes } } } });
  const t = translator("pl");
  expect([1, 22, 25].map((count) => duration(t, count * 60))).toEqual(["1 minuta", "22 minuty", "25 minut"]);
  expect(t("site.duration.minutes", { count: 12_345 })).toBe("12\u00a0345 minut");
});

test.each([
  ["delivery.code.subject", "Ihr Code für {paper", /broken syntax at character 14/],
  [
    "delivery.code.subject",
    "Ihr Code für {zeitung}",
    /\{zeitung\} is not a placeholder of this text, which has \{paper\}/,
  ],
  ["delivery.code.subject", "Le code de l'{paper}", /straight apostrophe turns \{paper\} into plain text/],
  ["delivery.code.subject", "{paper, date}", /\{paper\} is not a date/],
  ["delivery.code.subject", "{paper, plural, other {#}}", /\{paper\} is not a number/],
  ["delivery.code.subject", ["Ihr Code"], /must be a text/],
  ["delivery.sms", "Ihr Code für {paper}", /\{code\} is missing/],
  ["site.duration.days", "{count, plural, one {# Tag}}", /missing other clause/],
  ["site.duration.days", "{count, plural, eins {# Tag} other {# {tage}}}", /"eins" is not a plural form/],
  ["site.duration.days", "{count, plural, other {# {tage}}}", /\{tage\} is not a placeholder/],
  ["site.duration.days", "{count, number, ::currency/x}", /broken syntax/],
  ["site.legal.atSignUp", "Lesen Sie <a>das</a> <links></links>", /<a> is not a placeholder/],
  [
    "site.legal.atSignUp",
    "Lesen Sie {links}",
    /\{links\} is not a placeholder of this text, which has <links>/,
  ],
])("%s = %j stops the start, naming file, key and cause", async (key, text, cause) => {
  const { message } = await install({ "messages/de.json": { [key]: text } }).catch((error) => error);
  expect(message).toContain(`messages/de.json: ${key}: `);
  expect(message).toMatch(cause);
});

test.each([
  ['{\n"a": "b",\n}', /de\.json: it is not valid JSON.*line 3/],
  ["[]", /de\.json: it must hold one JSON object/],
])("a file of %j stops the start", (content, message) =>
  expect(install({ "messages/de.json": content })).rejects.toThrow(message),
);

test("keys that Presspass does not have are ignored, whatever they hold", async () => {
  const file =
    '{"gone": "{broken", "site": {"nav": "x", "skip": {"deeper": 1}}, "__proto__": {"polluted": "x"}}';
  const { theme } = await install({
    "messages/de.json": file,
    "messages/notes.txt": "",
    "messages/._de.json": "",
  });
  expect(theme.textFiles[0].unknownKeys).toEqual([
    "gone",
    "site.nav",
    "site.skip.deeper",
    "__proto__.polluted",
  ]);
  expect(theme.remarks).toEqual([expect.stringContaining("notes.txt is ignored")]);
  expect(translator("de")("site.nav.signIn")).toBe("Sign in");
  expect({}.polluted).toBeUndefined();
});

const WINDOWS_FILE = '{\r\n  "site": { "skip": "„Grüße“ für 5 €" }\r\n}\r\n';
const ANSI = { "„": "\x84", "“": "\x93", "€": "\x80" };
test.each([
  ["UTF-8 with a byte order mark", Buffer.from(`\uFEFF${WINDOWS_FILE}`)],
  ["UTF-16", Buffer.from(`\uFEFF${WINDOWS_FILE}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\uFEFF${WINDOWS_FILE}`, "utf16le").swap16()],
  [
    "ANSI",
    Buffer.from(
      WINDOWS_FILE.replace(/[„“€]/g, (sign) => ANSI[sign]),
      "latin1",
    ),
  ],
])("a file saved as %s loads", async (_, bytes) => {
  await install({ "Messages/DE.JSON": bytes });
  expect(translator("de")("site.skip")).toBe("„Grüße“ für 5 €");
});

test("what looks like HTML stays text, in a mail too", async () => {
  const opening = "<script>alert('x')</script> <b>{paper}</b> <img src=x>";
  const paper = await install({ "messages/en.json": { delivery: { code: { opening } } } });
  const { text, html } = composeMail(paper, { email: "a@example.com", locale: "en" }, "code", CODE);
  expect(text).toContain("<script>alert('x')</script> <b>The Daily Ledger</b> <img src=x>");
  expect(html).not.toMatch(/<script|<b>|<img/);
});

const show = (message, values) =>
  createTranslator({ locale: "en", messages: { message } })("message", values);

test("any words come out as they were written, around a value, in a plural and alone", () => {
  const words = fc.string({ unit: fc.constantFrom(..."<>/'#|&\" ab{}"), minLength: 1, maxLength: 12 });
  // As the ICU syntax has a translator write them.
  const written = (text, signs) => text.replaceAll("'", "''").replace(signs, "'$&'");
  fc.assert(
    fc.property(words, (text) => {
      const [plain, inPlural] = [written(text, /[{}][{}']*/g), written(text, /[{}#][{}#']*/g)];
      const prepared = (source, english) => prepareText(source, english, "ltr").message;
      expect(show(prepared(plain, "x"))).toBe(text);
      expect(show(prepared(`${plain}{who}${plain}`, "{who}"), { who: "W" })).toBe(`${text}W${text}`);
      expect(show(prepared(`{count, plural, other {${inPlural}#}}`, "{count}"), { count: 2 })).toBe(
        `${text}2`,
      );
    }),
  );
});

test("every built-in text is valid in a theme, so an export loads as it is", () => {
  const english = new Map(flatten(MESSAGES.en));
  for (const [key, text] of Object.values(MESSAGES).flatMap((messages) => flatten(messages))) {
    expect(prepareText(text, english.get(key), "rtl"), key).toMatchObject({ dropped: [] });
  }
});

test("in a right-to-left language a value keeps its own direction, and a code gets no hidden marks", async () => {
  const paper = await install({
    "messages/ar.json": { delivery: { sms: "رمزك {code}", whomToAsk: "اتصل بـ {contact}." } },
  });
  expect(["ar", "he", "fa", "de", "az-Arab"].map(directionOf)).toEqual(["rtl", "rtl", "rtl", "ltr", "rtl"]);
  expect(translator("ar")("delivery.whomToAsk", { contact: "+49 30 1" })).toBe(
    "اتصل بـ \u2068+49 30 1\u2069.",
  );
  expect(composeText(paper, "ar", "code", CODE)).toBe("رمزك 012345\n\n@localhost #012345");
  const { html } = composeMail(paper, { email: "a@example.com", locale: "ar" }, "code", CODE);
  expect(html).toMatch(/<div lang="ar" dir="rtl".*<span dir="ltr">012345</s);
});
