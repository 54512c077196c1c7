import { globSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { composeMail } from "#lib/delivery/compose";
import { contrastProblems } from "#lib/theme/contrast";
import { BUILT_IN_LOOK, cssVariables } from "#lib/theme/look";
import { EXAMPLE_THEME } from "../support/theme.ts";
import { install } from "./install.ts";

const lookOf = async (css) => (await install({ "theme.css": css })).theme.look;

test("colours may be written in any way that CSS has, and one may name another", async () => {
  const { light, shapes } = await lookOf(`\uFEFF/* --ink: red */\r
    :root { --brand: hsl(240 100% 25%); --paper: White; --ink: var(--brand); --accent: oklch(0 0 0);
      --hairline: rgb(0 0 0 / 20%); --font-text: "Source Sans 3", sans-serif; --radius: .5rem }
    .card { --paper: red }`);
  expect(light).toMatchObject({ paper: "#ffffff", ink: "#000080", accent: "#000000", hairline: "#cccccc" });
  expect(light).toMatchObject({ button: "#000080", "button-text": "#ffffff", bad: BUILT_IN_LOOK.light.bad });
  expect(shapes).toMatchObject({ "font-text": "'Source Sans 3', sans-serif", radius: ".5rem" });
});

test("a theme with light colours alone stays light, and light colours never reach the dark scheme", async () => {
  expect((await lookOf(":root { --ink: #003 }")).dark).toBeNull();
  expect((await lookOf(":root { --radius: 0 }")).dark).toEqual(BUILT_IN_LOOK.dark);
  const mixed = await lookOf(`
    :root { --ink: #003; --edge: light-dark(rgb(1, 2, 3), #aaa); --brand: #00f; --accent: var(--brand) }
    @media (prefers-color-scheme: dark) { :root { --brand: #9cf } }`);
  expect(mixed.light).toMatchObject({ edge: "#010203", accent: "#0000ff" });
  expect(mixed.dark).toEqual({ ...BUILT_IN_LOOK.dark, edge: "#aaaaaa", accent: "#99ccff" });
});

test("the shades that a theme leaves out are mixed from its own paper and ink", async () => {
  const white = await lookOf(":root { --paper: #fff; --ink: #000; --edge: #036 }");
  expect(white.light).toMatchObject({
    raised: "#ffffff",
    sunken: "#f0f0f0",
    muted: "#383838",
    edge: "#003366",
  });
  const blue = await lookOf(`:root { --paper: #eef4fb; --ink: #12303a }
    @media (prefers-color-scheme: dark) { :root { --paper: #0a1f26 } }`);
  expect(contrastProblems(blue)).toEqual([]);
  expect((await lookOf(":root { --accent: #036 }")).light.sunken).toBe(BUILT_IN_LOOK.light.sunken);
});

test("variables are found in nested rules and in layers, but not under any other condition", async () => {
  const { light, dark } = await lookOf(`
    @layer brand { :root { --ink: #003; @media (prefers-color-scheme: dark) { --ink: #ccf } } }
    @media print { :root { --ink: #111 } }
    :root { .card { --ink: #222 } }`);
  expect([light.ink, dark.ink]).toEqual(["#000033", "#ccccff"]);
});

test("a misnamed file, and an SVG that no browser can show, are remarked on", async () => {
  const { theme } = await install({
    "logo.jpg": "",
    "style.css": "",
    "de.json": {},
    "LICENSE.txt": "",
    "icon.svg": '<svg viewBox="0 0 1 1"/>',
    "theme.css": "body { background: url(linen.png) }",
    "linen.png": "",
  });
  expect(theme.remarks).toEqual([
    expect.stringMatching(/^Browsers cannot show \S+icon\.svg\. Add xmlns=/),
    expect.stringMatching(/^Nothing uses \S+de\.json, \S+logo\.jpg, \S+style\.css\. A theme's files are/),
  ]);
});

test.each([
  [{ "theme.css": ":root {\n --ink: #000" }, /theme\.css: line 1: Unclosed block/],
  [{ "theme.css": ":root { --ink: blau }" }, /theme\.css: --ink must be a colour such as #1a4fa0, not blau/],
  [{ "theme.css": ":root { --ink: var(--ink) }" }, /--ink must be a colour/],
  [{ "theme.css": ':root { --font-text: "</style>" }' }, /--font-text must be a list of font names/],
  [{ "theme.css": ":root { --radius: round }" }, /--radius must be a length/],
  [{ "theme.css": "@font-face { src: url(gone.woff2) }" }, /gone\.woff2: there is no such file/],
  [{ "theme.css": "a { background: url(a/%2e%2e/../b.png) }" }, /is outside the theme's folder/],
  [{ "logo.png": "<svg/>" }, /logo\.png: it does not hold an image in PNG format/],
  [{ "icon.svg": Buffer.alloc(6 * 1024 * 1024) }, /icon\.svg: it is over 5 MB/],
])("a broken file stops the start: %#", (files, message) => expect(install(files)).rejects.toThrow(message));

test("only the files that the theme uses are served, each under a URL that changes with it", async () => {
  const css = `@import "https://fonts.example.com/a.css"; :root { --acent: red } body { --ink: red }
    @font-face { src: url(a.eot?#iefix), url('./fonts/My Font.woff2'), url(https://cdn.example.com/b.woff2) }`;
  const files = {
    "theme.css": css,
    "fonts/My Font.woff2": "font",
    "unused.woff2": "",
    ".env": "",
    "Logo.SVG": "<svg/>",
  };
  const { theme } = await install(files);
  const served = theme.files.filter(({ path }) => path.startsWith("/theme/"));
  expect(served.map(({ path }) => path)).toEqual([
    "/theme/fonts/My%20Font.woff2",
    "/theme/theme.css",
    "/theme/logo.svg",
  ]);
  expect(String(theme.styleSheet.body)).toContain(`url("${served[0].url}")`);
  expect(String(theme.styleSheet.body)).not.toContain("@import");
  expect(theme.remarks.join()).toMatch(
    /fonts\.example\.com.*a\.eot.*cdn\.example\.com.*--acent.*--ink outside :root/,
  );

  const changed = await install({ ...files, "fonts/My Font.woff2": "another font" });
  expect(changed.theme.styleSheet.url).not.toBe(theme.styleSheet.url);
});

test("contrast below WCAG AA is found in either scheme, and ours has none", async () => {
  expect(contrastProblems(BUILT_IN_LOOK)).toEqual([]);
  const look = await lookOf(`:root { --button: #777; --button-text: #fff }
    @media (prefers-color-scheme: dark) { :root { --bad: #900 } }`);
  expect(contrastProblems(look)).toEqual([
    "--button-text on --button has a contrast of 4.4 in the light scheme; WCAG AA needs 4.5.",
    "--bad on --paper has a contrast of 2.0 in the dark scheme; WCAG AA needs 4.5.",
  ]);
});

test("a mail has the theme's logo, colours and corners, the legal links, and none of our colours", async () => {
  const paper = await install({}, { THEME_DIR: EXAMPLE_THEME, IMPRINT_URL: "https://example.com/?a&b" });
  const facts = { kind: "reset", path: "/reset-password", validSeconds: 600 };
  const { html } = composeMail(paper, { email: "a@example.com", locale: "en" }, "link", facts);
  expect(html).toContain('<img src="http://localhost:3000/theme/logo.png?v=');
  expect(html).toContain("border-radius:12px;background:#ffc933;color:#12303a");
  expect(html).toContain('href="https://example.com/?a&#38;b"');
  expect(Object.values(BUILT_IN_LOOK.light).filter((colour) => html.includes(colour))).toEqual([]);
});

test("our style sheets name no colour of their own, no unknown variable, no left or right side, and no underline that WebKit drops", () => {
  const sheets = globSync("{app,components}/**/*.css").map((file) => [file, readFileSync(file, "utf8")]);
  const everything = cssVariables(BUILT_IN_LOOK) + sheets.map(([, css]) => css).join();
  const faults = sheets.flatMap(([file, css]) =>
    css.split("\n").flatMap((line) => {
      const hasColour = /: .*(#[\da-f]{3,8}\b|rgb\(|hsl\()/i.test(line) && !line.includes("shadow");
      const hasUnknown = [...line.matchAll(/var\((--[\w-]+)\)/g)].some(
        ([, name]) => !everything.includes(`${name}:`),
      );
      const hasSide = /[\s-](left|right):|: (left|right);/.test(line) && !file.endsWith("direction.css");
      const failsInWebKit = /text-decoration: \S+ /.test(line);
      return hasColour || hasUnknown || hasSide || failsInWebKit ? `${file}: ${line}` : [];
    }),
  );
  expect(faults).toEqual([]);
});
