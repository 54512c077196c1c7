// What real sites and apps send: with or without PKCE, with hints, from a phone, or very long.
import { describe, expect, test } from "vitest";
import { safePath } from "#lib/model/paths";
import { findClient, registrationOf, updateClient } from "#lib/provider/clients";
import { askingSite, confirming } from "#lib/provider/way-back";
import { pruneExpired } from "#lib/upkeep/retention";
import { errorAt } from "../support/relying-party.ts";
import { suiteClient } from "./as-the-suite-sends.ts";
import { returnToIn, useProvider } from "./stage.ts";

const stage = await useProvider({ CAP_LONG_REQUESTS_PER_ADDRESS: "5" });
const { world, origin, get, goTo, enter, site: connect } = stage;

const signedIn = async (options) => world.verified(await world.account(options));
const pressContinue = async (browser, page) =>
  confirming(browser, await world.session(browser), returnToIn(page));

describe("PKCE", () => {
  const errorWithoutPkce = async (browser, site) => (await suiteClient(stage, site).ask(browser)).error;

  test("is demanded of a public client, and of any whose registration says so", async () => {
    const browser = await signedIn();
    expect(await errorWithoutPkce(browser, await connect())).toBeUndefined();
    expect(await errorWithoutPkce(browser, await connect({ requiresPkce: true }))).toBe("invalid_request");
    expect(await errorWithoutPkce(browser, await connect({ isPublic: true, requiresPkce: false }))).toBe(
      "invalid_request",
    );
  });

  test("stays demanded of a client from release 0.2.0, until that setting is edited", async () => {
    const [browser, site] = [await signedIn(), await connect()];
    await world.services.db
      .$executeRaw`UPDATE clients SET "requiresPkce" = DEFAULT WHERE id = ${site.clientId}`;
    expect(await errorWithoutPkce(browser, site)).toBe("invalid_request");
    const client = await findClient(browser, site.clientId);
    await updateClient(browser, client, { ...registrationOf(client), requiresPkce: false });
    expect(await errorWithoutPkce(browser, site)).toBeUndefined();
  });

  test("is enforced whenever it is sent, and cannot be stripped from a request", async () => {
    const [browser, client] = [await signedIn(), suiteClient(stage, await connect())];
    const code_verifier = "v".repeat(43);
    const challenged = await client.ask(browser, {
      code_challenge: "c".repeat(43),
      code_challenge_method: "S256",
    });
    for (const fields of [{}, { code_verifier }])
      expect(await client.redeem(challenged.code, fields)).toMatchObject({ error: "invalid_grant" });
    const stripped = await client.ask(browser);
    expect(await client.redeem(stripped.code, { code_verifier })).toMatchObject({ status: 400 });
  });
});

describe("an app", () => {
  test("may use any port on loopback, and change nothing else; a site with a secret may not", async () => {
    const browser = await signedIn();
    const redirectUris = ["http://127.0.0.1/back", "http://[::1]:7/back"];
    const [app, site] = [await connect({ isPublic: true, redirectUris }), await connect({ redirectUris })];
    for (const redirect_uri of ["http://127.0.0.1:51004/back", "http://[::1]:8/back", "http://[::1]/back"])
      expect(await enter(browser, app, { redirect_uri })).toHaveProperty("id_token");

    const statusOf = async (client, redirect_uri) =>
      (await get(browser, (await client.ask({ redirect_uri })).href)).status;
    const near = [
      "127.0.0.1:8/other",
      "localhost:8/back",
      "127.0.0.1:8@a.example/back",
      "127.0.0.1:99999/back",
    ];
    for (const rest of near) expect(await statusOf(app, `http://${rest}`)).toBe(400);
    expect(await statusOf(site, "http://127.0.0.1:8/back")).toBe(400);
  });

  test("with a scheme of its own gets tokens only after a press, for that request in that session", async () => {
    const app = await connect({ isPublic: true, redirectUris: ["com.example.app:/back"] });
    const [editor, other] = [await signedIn({ role: "editor" }), await signedIn()];
    const { href, redeem } = await app.ask();
    const page = await goTo(editor, href);
    expect(page).toMatch(/^\/connect\/continue\?/);
    expect(await goTo(editor, returnToIn(page))).toBe(page);
    const { declineTo, isApp } = await askingSite(editor, returnToIn(page));
    expect([isApp, errorAt(await goTo(editor, declineTo))]).toEqual([true, "access_denied"]);
    expect(errorAt(await goTo(editor, (await app.ask({ prompt: "none" })).href))).toBe(
      "interaction_required",
    );

    const pressed = await pressContinue(editor, page);
    const misused = [
      await pressContinue(other, page),
      pressed.replace(/code_challenge=[\w-]+/, `code_challenge=${"c".repeat(43)}`),
      `${returnToIn(page)}&confirmed=${world.now()}.forged`,
    ];
    for (const url of misused) expect(await goTo(editor, url)).toMatch("/connect/continue");
    expect((await app.refresh(await redeem(await goTo(editor, pressed)))).claims().role).toBe("editor");
    world.advance(600);
    expect(await goTo(editor, pressed)).toMatch("/connect/continue");
  });
});

describe("hints", () => {
  const firstPage = async (browser, site, params) => goTo(browser, (await site.ask(params)).href);

  test("login_hint is offered if it is an e-mail address", async () => {
    const [browser, site] = [world.browser(), await connect()];
    const offered = async (login_hint) =>
      (await askingSite(browser, returnToIn(await firstPage(browser, site, { login_hint })))).loginHint;
    expect(await offered("mai+news@example.com")).toBe("mai+news@example.com");
    for (const hint of ["Ring 555 0100 for help", `${"a".repeat(300)}@example.com`])
      expect(await offered(hint)).toBeUndefined();
  });

  test("ui_locales picks the first offered language, but leaves a choice made on the way", async () => {
    const [browser, site] = [world.browser(), await connect()];
    await firstPage(browser, site, { ui_locales: "se ?" });
    expect(browser.jar.get("locale")).toBeUndefined();
    const page = await firstPage(browser, site, { ui_locales: "fr-CA vi-VN en" });
    expect(browser.jar.get("locale")).toBe("vi");
    browser.jar.set("locale", "en");
    await goTo(browser, returnToIn(page));
    expect(browser.jar.get("locale")).toBe("en");
  });

  test("prompt=create leads to sign-up", async () => {
    const site = await connect();
    const { href, redeem } = await site.ask({ prompt: "create" });
    const page = await goTo(world.browser(), href);
    expect(page).toMatch(/^\/sign-up\?/);
    expect(await redeem(await goTo(await signedIn(), returnToIn(page)))).toHaveProperty("id_token");
  });

  test("prompt=select_account asks whoever is signed in, even if they could not enter, and asks only once", async () => {
    const [reader, cms] = [await signedIn(), await connect({ leastRole: "editor" })];
    const page = await firstPage(reader, cms, { prompt: "select_account" });
    expect(page).toMatch(/^\/connect\/continue\?/);
    expect(errorAt(await goTo(reader, await pressContinue(reader, page)))).toBe("access_denied");
    const signInPage = await goTo(world.browser(), returnToIn(page));
    expect(await goTo(await signedIn({ role: "editor" }), returnToIn(signInPage))).toMatch("code=");
  });

  test("prompt=none with max_age=0 shows no page", async () => {
    const site = await connect();
    for (const browser of [world.browser(), await signedIn()])
      expect(errorAt(await firstPage(browser, site, { prompt: "none", max_age: "0" }))).toBe(
        "login_required",
      );
  });
});

test("a request with a state of 4,000 characters is carried through a sign-in and a step-up", async () => {
  const [site, browser] = [await connect(), world.browser()];
  const state = "/+".repeat(1000) + "s".repeat(2000);
  const { href, redeem } = await site.ask({ state, login_hint: "mai@example.com", max_age: "60" });
  const returnTo = returnToIn(await goTo(browser, href));
  expect(safePath(returnTo)).toBe(returnTo);
  const { name, loginHint, declineTo } = await askingSite(browser, returnTo);
  expect([name, loginHint]).toEqual([site.name, "mai@example.com"]);
  expect(new URL(await goTo(browser, declineTo)).searchParams.get("state")).toBe(state);

  const earlier = await signedIn();
  world.advance(301);
  expect(await goTo(earlier, returnTo)).toMatch("/verify-mfa");
  expect(await redeem(await goTo(await signedIn(), returnTo))).toHaveProperty("id_token");
  expect(JSON.stringify(await world.services.db.longRequest.findMany())).not.toContain("example.com");

  const errors = [];
  for (let round = 0; round < 4; round++)
    errors.push(errorAt(new URL(await goTo(browser, (await site.ask({ state })).href), origin)));
  expect(errors, "an IP address can store only so many").toEqual([
    null,
    null,
    null,
    "temporarily_unavailable",
  ]);
  world.advance(86_401);
  expect((await get(browser, returnTo)).status).toBe(400);
  await pruneExpired(browser);
  expect(await world.services.db.longRequest.count()).toBe(0);
});

test("the metadata is served at RFC 8414's address too", async () => {
  await connect();
  const read = async (path) => (await fetch(origin + path)).json();
  const metadata = await read("/.well-known/oauth-authorization-server/oidc");
  expect(metadata).toEqual(await read("/oidc/.well-known/openid-configuration"));
  expect(metadata.prompt_values_supported).toEqual(expect.arrayContaining(["create", "select_account"]));
});
