import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { previewMessages } from "#lib/delivery/preview";
import { isForReaders } from "#lib/i18n/audience";
import { flatten, MESSAGES } from "#lib/i18n/catalogue";
import { loadConfig } from "#lib/platform/config";
import { BUILT_IN_LOOK } from "#lib/theme/look";
import { examine } from "../../cli/doctor/command.ts";
import { openRuntime } from "../../server/runtime.ts";
import { commandsIn } from "../cli/presspass.ts";
import { EXAMPLE_THEME } from "../support/theme.ts";
import { createDatabase, SECRET_KEY, useWorld } from "../support/world.ts";
import { install, themeFolder } from "./install.ts";

const world = useWorld();
const PRODUCTION = { APP_URL: "https://id.example.com", SECRET_KEYS: SECRET_KEY };
const PAPER_URL = "https://www.example.com";

async function doctor(env) {
  const checks = await examine({ DATABASE_URL: world.runtime.databaseUrl, SECRET_KEYS: SECRET_KEY, ...env });
  return Object.fromEntries(checks.map(({ name, status, message }) => [name, `${status}: ${message}`]));
}

test("`messages export` prints a file that a theme can take, whole or in part", async () => {
  const THEME_DIR = themeFolder({ "messages/de.json": { site: { skip: "Zum <Inhalt>" } } });
  const [whole, part, bad] = await Promise.all([
    commandsIn(world)("messages export --locale de-AT", { THEME_DIR, LANGUAGES: "fr" }),
    commandsIn(world)("messages export --locale de --readers --missing", { THEME_DIR, PAPER_URL }),
    commandsIn(world)("messages export --locale German"),
  ]);
  expect(JSON.parse(whole.stdout)).toEqual({
    ...MESSAGES.en,
    site: { ...MESSAGES.en.site, skip: "Zum <Inhalt>" },
  });
  const keys = flatten(JSON.parse(part.stdout)).map(([key]) => key);
  expect(keys).toEqual(expect.arrayContaining(["signIn.title", "delivery.sms"]));
  expect(keys.filter((key) => /^(admin|simulator|samples)\.|^site\.skip/.test(key))).toEqual([]);
  expect(bad).toMatchObject({ code: 1, stderr: expect.stringContaining("needs a language tag") });
});

test("doctor names poor contrast, and missing and unknown texts, and fails on what would stop the start", async () => {
  const { skip, ...site } = MESSAGES.en.site;
  const report = await doctor({
    THEME_DIR: themeFolder({
      "theme.css": ":root { --muted: #bbb }",
      "messages/de.json": { ...MESSAGES.en, site: { ...site, skipp: skip } },
    }),
  });
  expect(report.theme).toMatch(/^warning: --muted on --paper has a contrast of 1\.7/);
  expect(report.languages).toMatch(
    /^warning: de has unknown keys.*: site\.skipp\. de is missing.*: site\.skip\./,
  );

  const broken = await doctor({ THEME_DIR: themeFolder({ "messages/de.json": { "site.skip": "{" } }) });
  expect(broken.theme).toMatch(/^failed: Bad theme: .*de\.json: site\.skip: broken syntax/);
});

// To mend a failure: THEME_DIR=examples/theme npm run -s cli -- messages export --locale de --readers --missing
test("the example theme has German for every text that readers see, and nothing for doctor to remark on", async () => {
  const report = await doctor({ THEME_DIR: EXAMPLE_THEME, PAPER_URL, LANGUAGES: "de" });
  expect(report.theme).toMatch(/^ok/);
  expect(report.languages).toMatch(/^ok/);
});

test("the example theme and the manual name every variable", () => {
  for (const name of Object.keys({ ...BUILT_IN_LOOK.light, ...BUILT_IN_LOOK.shapes })) {
    expect(readFileSync(`${EXAMPLE_THEME}/theme.css`, "utf8")).toContain(`--${name}:`);
    expect(readFileSync("docs/make-it-yours.md", "utf8")).toContain(`\`--${name}\``);
  }
});

test("the preview has every mail, text message and push, each fully written", async () => {
  // Each text begins with its own key, so that the preview shows which texts it used.
  const marked = flatten(MESSAGES.en).map(([key, text]) => [key, `[${key}] ${text}`]);
  const paper = await install({ "messages/en.json": Object.fromEntries(marked) });
  const shown = Object.values(previewMessages(paper, "en"))
    .flat()
    .map(({ subject = "", text }) => `${subject}\n${text}`)
    .join("\n");
  const sent = marked
    .map(([key]) => key)
    .filter((key) => /\.(subject|sms)$/.test(key) && isForReaders(key, {}));
  expect(sent.length).toBeGreaterThan(40);
  expect(sent.filter((key) => !shown.includes(`[${key}]`))).toEqual([]);
  // A text that cannot be filled in shows as its bare key.
  expect(shown).not.toMatch(/undefined|NaN|\{\w+\}|^\w+(\.[\w-]+){2,}$/m);
});

test("a new production site has no sample articles; an existing one keeps them, and doctor warns", async () => {
  const countArticles = async (DATABASE_URL) => {
    const runtime = await openRuntime(loadConfig({ ...PRODUCTION, DATABASE_URL, LOG_LEVEL: "silent" }));
    onTestFinished(() => runtime.close());
    return runtime.services.db.article.count();
  };
  expect(await countArticles(await createDatabase())).toBe(0);
  expect(await countArticles(world.runtime.databaseUrl)).toBe(9);

  expect((await doctor(PRODUCTION)).samples).toMatch(/^warning: .*\(9\)/);
  expect((await doctor({ ...PRODUCTION, PAPER_URL })).samples).toMatch(/^ok/);
  await world.services.db.article.updateMany({ data: { status: "withdrawn" } });
  expect((await doctor(PRODUCTION)).samples).toMatch(/^ok/);
});
