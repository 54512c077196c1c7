// The example theme, as the sign-in of a German paper that has a site of its own.
import { readFileSync } from "node:fs";
import { flatten, MESSAGES } from "#lib/i18n/catalogue";
import { connectSite, errorAt } from "../tests/support/relying-party.ts";
import { EXAMPLE_THEME } from "../tests/support/theme.ts";
import { expect, test } from "./support/fixtures.ts";
import { expectAccessible, follow, heading, main, post, press, signInFully } from "./support/steps.ts";

const PAPER_URL = "https://www.kranichtaler-bote.example/";
const LEGAL = {
  Nutzungsbedingungen: `${PAPER_URL}agb`,
  Datenschutz: `${PAPER_URL}datenschutz`,
  Impressum: `${PAPER_URL}impressum`,
};

test.use({
  settings: {
    THEME_DIR: EXAMPLE_THEME,
    LANGUAGES: "de",
    PAPER_NAME: "Kranichtaler Bote",
    PAPER_URL,
    TERMS_URL: LEGAL.Nutzungsbedingungen,
    PRIVACY_URL: LEGAL.Datenschutz,
    IMPRINT_URL: LEGAL.Impressum,
  },
  locale: "en-GB",
});

test.beforeEach(({ context }) =>
  context.route(`${PAPER_URL}**`, (route) => route.fulfill({ contentType: "text/html", body: "Zeitung" })),
);

const wordsOf = (text) =>
  text
    .toLowerCase()
    .replace(/\S*(@|:\/\/)\S*/g, "")
    .match(/\p{L}{3,}/gu) ?? [];
const wordsIn = (messages) => new Set(flatten(messages).flatMap(([, text]) => wordsOf(text)));
const german = wordsIn(JSON.parse(readFileSync(`${EXAMPLE_THEME}/messages/de.json`, "utf8")));
const NAMES = new Set(["chrome", "linux", "safari", "firefox", "utc"]);
/** Every word of our English texts that German does not share. */
const english = wordsIn(MESSAGES.en).difference(german).difference(NAMES);

function expectGerman(text) {
  expect(wordsOf(text).filter((word) => english.has(word))).toEqual([]);
  expect(text).not.toMatch(/Daily Ledger|Tiếng Việt/);
}

/** The page is wholly the paper's: its language, logo and legal links, and no way into the sample paper. */
async function expectOwnPage(page, name) {
  await expectAccessible(page, name && `theme-${name}`);
  const { text, links } = await page.evaluate(() => {
    const body = document.body.cloneNode(true);
    // Keys and codes are random letters, which may spell anything.
    for (const unread of body.querySelectorAll("script, code")) unread.remove();
    const spoken = [...body.querySelectorAll("*")].flatMap((each) => [
      ...["aria-label", "alt", "title", "placeholder"].map((attribute) => each.getAttribute(attribute)),
      ...[...each.childNodes].map((node) => node.nodeType === Node.TEXT_NODE && node.data),
    ]);
    const links = [...body.querySelectorAll("a")].map((link) => link.getAttribute("href"));
    return { text: [document.title, ...spoken].filter(Boolean).join(" "), links };
  });
  expectGerman(text);
  expect(links.filter((href) => /^\/($|articles|newsroom)/.test(href))).toEqual([]);
  expect(links).toEqual(expect.arrayContaining(Object.values(LEGAL)));
  await expect(page.getByRole("img", { name: "Kranichtaler Bote" })).not.toHaveJSProperty("naturalWidth", 0);
  await expect(page.locator("meta[name=robots]").first()).toHaveAttribute("content", "noindex");
  return links;
}

test("a reader comes from another site, signs up, sets up an app and returns, all in German", async ({
  page,
  site,
}) => {
  const other = await connectSite(site.services, { name: "Kranichtal Plus" });
  const reader = { email: "greta@example.com" };
  const { href, redeem } = await other.ask({ acr_values: "urn:presspass:strong" });
  const onTheWay = async (title, name) => {
    await expect(heading(page)).toHaveText(title);
    expect(await expectOwnPage(page, name)).not.toContain("/dashboard");
    await expect(page.getByRole("link", { name: "Kranichtaler Bote" })).toHaveAttribute(
      "href",
      `${other.url}/`,
    );
  };

  await page.goto(href);
  await onTheWay("Anmelden", "sign-in");
  await expect(page.getByRole("banner").getByRole("button")).toHaveCount(0);
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(238, 247, 248)");
  await expect(page.locator("input[name=email]")).toHaveCSS("border-radius", "12px");
  const fonts = await page.evaluate(async () =>
    [...(await document.fonts.ready)].filter(({ status }) => status === "loaded").map(({ family }) => family),
  );
  expect(fonts).toEqual(["Outfit"]);

  await expect(page.getByRole("img", { name: "Kranichtaler Bote" })).toHaveCSS("border-radius", "0px");

  await follow(page.getByRole("banner"), "Konto erstellen");
  await onTheWay("Konto erstellen", "sign-up");
  await expect(main(page)).toContainText("Nutzungsbedingungen, Datenschutz und Impressum");
  await page.getByLabel("E-Mail-Adresse").fill(reader.email);
  await press(page, "Code per E-Mail senden");
  await onTheWay("Sehen Sie in Ihr Postfach", "code");
  const mail = await site.mailTo(reader, /Ihr Anmeldecode/);
  expectGerman(`${mail.subject} ${mail.text}`);
  await page.locator("input[name=code]").fill(/\d{8}/.exec(mail.subject)[0]);
  await press(page, "Bestätigen");

  await onTheWay("Sicherheit", "security");
  await press(page, "Authenticator-App hinzufügen");
  await onTheWay("Authenticator-App hinzufügen", "app");
  reader.totpSecret = (await page.getByTestId("totp-key").innerText()).replaceAll(" ", "");
  await page.locator("input[name=code]").fill(site.code(reader));
  await press(page, "Bestätigen");
  await onTheWay("Sichern Sie Ihre Ersatzcodes", "backup-codes");
  await press(page, "Ich habe sie gesichert");

  await page.waitForURL(`${other.url}/**`);
  expect((await redeem(page.url())).claims()).toMatchObject({
    email: reader.email,
    acr: "urn:presspass:strong",
  });
  const notice = await site.mailTo(reader, /Anmeldemethode wurde hinzugefügt/);
  expectGerman(notice.text);
  const logo = await page.request.get(/<img src="([^"]+)"/.exec(notice.html)[1]);
  expect(logo.headers()["content-type"]).toBe("image/png");
});

test("there is no sample paper, and every way out leads to the real one or to the site that sent the reader", async ({
  page,
  site,
}) => {
  const [editor, other] = [
    await site.account({ role: "editor", email: "jonas@example.com" }),
    await connectSite(site.services),
  ];
  const get = (url) => page.request.get(url, { maxRedirects: 0 });
  const cancelSignIn = async (from) => {
    await page.goto(from);
    await page.getByLabel("E-Mail-Adresse").fill(editor.email);
    await page.getByLabel("Passwort", { exact: true }).fill(editor.password);
    await press(main(page), "Anmelden");
    await page.waitForURL("**/verify-mfa");
    await press(page, "Abbrechen");
  };

  await cancelSignIn("/");
  await page.waitForURL(PAPER_URL);
  await cancelSignIn((await other.ask()).href);
  await page.waitForURL(`${other.url}/**`);
  expect(errorAt(page.url())).toBe("access_denied");
  // Without JavaScript a form's redirect is held to this list.
  expect((await get("/sign-in")).headers()["content-security-policy"]).toMatch(
    /form-action [^;]*kranichtaler-bote/,
  );

  await signInFully(page, site, editor);
  await page.emulateMedia({ colorScheme: "dark" });
  await page.goto("/");
  await expect(page.getByRole("link", { name: "Weiterlesen" })).toHaveAttribute("href", PAPER_URL);
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(10, 31, 38)");
  await expectOwnPage(page, "dashboard-dark");
  await page.emulateMedia({ colorScheme: "light" });
  expect((await page.goto("/articles/library-ends-fines")).status()).toBe(404);
  await expectOwnPage(page, "not-found");
  for (const url of [
    "/newsroom",
    "/%6Eewsroom/subscribers",
    "/theme/messages/de.json",
    "/theme/fonts/OFL.txt",
  ]) {
    expect((await get(url)).status(), url).toBe(404);
  }
  expect(await (await get("/robots.txt")).text()).toBe("User-agent: *\nDisallow: /\n");

  const manifest = await (await get("/approve/manifest.webmanifest")).json();
  expect(manifest).toMatchObject({
    name: "Kranichtaler Bote Freigabe",
    background_color: "#eef7f8",
    icons: [{ sizes: "512x512" }],
  });
  for (const url of [manifest.icons[0].src, "/approver-192.png"]) {
    expect(await (await get(url)).body()).toEqual(readFileSync(`${EXAMPLE_THEME}/icon.png`));
  }
});

test("the page that reports a success offers no dashboard to a reader on the way to a site", async ({
  page,
  site,
}) => {
  const [reader, other] = [await site.account(), await connectSite(site.services)];
  await page.goto((await other.ask()).href);
  await page.getByLabel("E-Mail-Adresse").fill(reader.email);
  await page.getByLabel("Passwort", { exact: true }).fill(reader.password);
  await press(main(page), "Anmelden");
  await page.waitForURL("**/verify-mfa");
  await post(page, "/api/mfa/verify", { factorType: "TOTP", code: await site.freshCode(reader) });
  // Fetched, because in a browser this page moves on by itself.
  const html = await (await page.request.get("/verify-mfa", { maxRedirects: 0 })).text();
  expect(html).toContain(`href="${other.url}/"`);
  expect(html).not.toContain('href="/dashboard"');
});

test("one page previews every message, and frames each mail in the theme's look", async ({ page }) => {
  await page.goto("/test/messages");
  for (const words of ["Ihr Passwort wurde geändert", "482913 ist Ihr Code für", "Sind Sie das?"]) {
    await expect(main(page)).toContainText(words);
  }
  const mail = page.frameLocator("iframe").first();
  await expect(mail.getByRole("img", { name: "Kranichtaler Bote" })).not.toHaveJSProperty("naturalWidth", 0);
  await expect(mail.getByRole("link", { name: "Impressum" })).toBeVisible();
});
