import { request } from "node:http";
import { json } from "node:stream/consumers";
import { expect, test } from "vitest";
import { verify } from "#lib/mfa/pipeline/verify";
import { sitesEntered } from "#lib/provider/client-sessions";
import { askingSite } from "#lib/provider/way-back";
import { signIn } from "#lib/sign-in/password";
import { openIdRoundTrip, registerRoundTripClient } from "../support/openid-round-trip.ts";
import { atOnce } from "../support/races.ts";
import { decodeJwt, errorAt } from "../support/relying-party.ts";
import { returnToIn, useProvider } from "./stage.ts";

const { world, origin, get, goTo, enter, site: connect, anotherInstance } = await useProvider();

const signedIn = async (options) => {
  const account = await world.account(options);
  return { account, browser: await world.verified(account) };
};
const changed = (href, params) => {
  const url = new URL(href);
  for (const [name, value] of Object.entries(params)) {
    if (value === null) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  return url.href;
};

test("a reader signs in, comes back, and the client learns who they are and how they proved it", async () => {
  const [site, account, browser] = [await connect(), await world.account(), world.browser()];
  const { href, redeem } = await site.ask();
  const signInPage = await goTo(browser, href);
  expect(signInPage).toMatch(/^\/sign-in\?/);
  const returnTo = returnToIn(signInPage);
  expect(await askingSite(browser, returnTo)).toMatchObject({ name: site.name });

  await signIn(browser, { ...account, returnTo });
  expect(await goTo(browser, returnTo), "a partial session").toMatch(/^\/sign-in\?/);
  const { redirectTo } = await verify(browser, { factorType: "TOTP", answer: world.code(account) });
  const tokens = await redeem(await goTo(browser, redirectTo));

  const person = {
    sub: account.id,
    email: account.email,
    email_verified: true,
    role: "reader",
    entitlements: [],
  };
  const proof = { acr: "urn:presspass:strong", amr: ["pwd", "otp", "mfa"], auth_time: world.now() / 1000 };
  expect(tokens.claims()).toMatchObject({ iss: `${origin}/oidc`, ...person, ...proof });
  expect(await site.userInfo(tokens)).toEqual(person);
  expect(await site.introspect(tokens.access_token)).toMatchObject({
    active: true,
    sub: account.id,
    ...proof,
  });
});

test.each(["none", "consent", "create"])("prompt=%s passes a signed-in reader through", async (prompt) => {
  const { account, browser } = await signedIn();
  const tokens = await enter(browser, await connect(), { prompt, scope: "openid profile offline_access" });
  expect(tokens.claims().sub).toBe(account.id);
  expect([...browser.jar.keys()]).not.toContain("_session");
});

test("entering is audited once, counted each time, and listed by session", async () => {
  const [{ account, browser }, site] = [await signedIn(), await connect()];
  const { grants } = world.services.metrics;
  grants.reset();
  await atOnce(5, () => enter(browser, site));
  const entries = (await world.events(account)).filter(({ outcome }) => outcome === "SITE_ENTERED");
  expect(entries).toMatchObject([{ details: { client: site.clientId, level: "strong" } }]);
  expect((await grants.get()).values).toMatchObject([{ value: 5, labels: { grant: "authorization_code" } }]);
  const { id } = await world.session(browser);
  expect(await sitesEntered(browser, account.id)).toEqual(new Map([[id, [site.name]]]));
});

test("a phone app needs no secret, but does need its code's verifier", async () => {
  const app = await connect({ isPublic: true, redirectUris: ["https://app.example/back"] });
  const { account, browser } = await signedIn();
  const [first, second] = [await app.ask({ state: "same" }), await app.ask({ state: "same" })];
  const endedAt = await goTo(browser, first.href);
  await expect(second.redeem(endedAt)).rejects.toMatchObject({ error: "invalid_grant" });
  expect((await app.refresh(await first.redeem(endedAt))).claims().sub).toBe(account.id);
});

test("passing through takes two requests, which need no client library", async () => {
  const { account, browser } = await signedIn();
  const client = await registerRoundTripClient(world.services);
  const cookie = `presspass_session=${browser.jar.get("session")}`;
  expect(decodeJwt((await openIdRoundTrip(() => origin, client, cookie)).id_token).sub).toBe(account.id);
  expect(await openIdRoundTrip(() => origin, client, "")).toEqual({ http: 303, error: "login_required" });
});

test("a flow begun on one instance ends on another", async () => {
  const other = await anotherInstance();
  const site = await connect({ fetchThrough: (url, options) => fetch(url.replace(origin, other), options) });
  const account = await world.account({ withTotp: false });
  const { href, redeem } = await site.ask({ prompt: "login" });
  const returnTo = returnToIn(await goTo(world.browser(), href.replace(origin, other)));
  world.advance(5);
  const tokens = await redeem(await goTo(await world.partial(account), returnTo));
  expect(tokens.claims()).toMatchObject({ sub: account.id, acr: "urn:presspass:none", amr: ["pwd"] });
});

test.each([
  ["plain PKCE", { code_challenge_method: "plain" }, "invalid_request"],
  ["the implicit flow", { response_type: "id_token", response_mode: "query" }, "invalid_request"],
  ["no response at all", { response_type: "none" }, "unsupported_response_type"],
  ["no openid scope", { scope: "email", nonce: null }, "invalid_scope"],
  ["claims of the wrong shape", { claims: '{"id_token":{"acr":{"values":7}}}' }, "invalid_request"],
  ["a negative max_age", { max_age: "-1" }, "invalid_request"],
  ["a NUL", { nonce: "a\0b" }, "invalid_request"],
  ["a NUL inside JSON", { claims: '{"id_token":{"\\u0000":null}}' }, "invalid_request"],
  ["a state too long to carry", { state: "s".repeat(6100) }, "invalid_request"],
  ["an acr that is unknown", { acr_values: "urn:other:gold" }, "unmet_authentication_requirements"],
  ["someone else", { claims: '{"id_token":{"sub":{"value":"another"}}}' }, "login_required"],
])("a request with %s is refused at the client", async (_name, params, error) => {
  const [{ browser }, site] = [await signedIn(), await connect()];
  expect(errorAt(await goTo(browser, changed((await site.ask()).href, params)))).toBe(error);
});

test("an address that is not exactly a registered one gets our own page, and no redirect", async () => {
  const [{ browser }, site] = [await signedIn(), await connect()];
  const app = await connect({
    isPublic: true,
    redirectUris: ["http://127.0.0.1:7/back", "com.example.app:/b"],
  });
  const { href } = await site.ask();
  const near = ["/back/", "/back?x=1", "/BACK", "/back/../back"].map((path) => site.url + path);
  const cases = [
    ...near.map((redirect_uri) => [{ redirect_uri }, "invalid_redirect_uri"]),
    [{ client_id: app.clientId, redirect_uri: "http://127.0.0.1:8/other" }, "invalid_redirect_uri"],
    [{ client_id: "nobody\0" }, "invalid_client"],
  ];
  for (const [params, error] of cases) {
    const response = await get(browser, changed(href, params));
    expect([response.status, await response.text()]).toEqual([400, `/connect/problem?error=${error}`]);
    expect(response.headers.get("content-security-policy")).toContain("default-src 'self'");
  }
});

test("an id_token_hint for another account is refused, also after a sign-in", async () => {
  const site = await connect();
  const { id_token } = await enter((await signedIn()).browser, site);
  const { href } = await site.ask({ id_token_hint: id_token });
  const { browser } = await signedIn();
  for (const address of [href, returnToIn(await goTo(world.browser(), href))]) {
    expect(errorAt(await goTo(browser, address))).toBe("login_required");
  }
});

test("discovery offers the code flow alone, at APP_URL whatever the request says", async () => {
  await connect();
  const headers = {
    host: "elsewhere.example",
    "x-forwarded-host": "elsewhere.example",
    "x-forwarded-proto": "https",
  };
  const discovered = await new Promise((resolve) =>
    request(`${origin}/oidc/.well-known/openid-configuration`, { headers }, (r) => resolve(json(r))).end(),
  );
  const addresses = Object.entries(discovered).filter(([name]) => /_(endpoint|uri)$/.test(name));
  expect(addresses).toHaveLength(7);
  for (const [, address] of addresses) expect(address).toMatch(`${origin}/oidc/`);
  expect(discovered).toMatchObject({
    response_types_supported: ["code"],
    grant_types_supported: ["authorization_code", "refresh_token"],
    acr_values_supported: expect.arrayContaining(["phr", "urn:presspass:strong"]),
  });
});

test.each(["interaction/any", "session/end/success", "auth/any", "AUTH"])(
  "the library has no page of its own at %s, which is left to the site",
  async (path) => {
    await connect();
    expect(await (await get(world.browser(), `/oidc/${path}`)).text()).toBe(`/oidc/${path}`);
  },
);

test("a page's forms may end at a client only in a browser that this client sent", async () => {
  const [site, browser] = [await connect(), world.browser()];
  const policy = async () => (await get(browser, "/sign-in")).headers.get("content-security-policy");
  expect(await policy()).toContain("form-action 'self';");
  await goTo(browser, (await site.ask()).href);
  expect(await policy()).toContain(`form-action 'self' ${site.url};`);
  browser.jar.set("sites", `${browser.jar.get("sites")}|https://elsewhere.example`);
  expect(await policy()).toContain("form-action 'self';");
});

test("a client's own origin may post to the token endpoint, and no other", async () => {
  const from = {};
  const app = await connect({
    isPublic: true,
    fetchThrough: (url, options) => fetch(url, { ...options, headers: { ...options.headers, ...from } }),
  });
  from.origin = app.url;
  const tokens = await enter((await signedIn()).browser, app);
  from.origin = "https://elsewhere.example";
  await expect(app.refresh(tokens)).rejects.toMatchObject({ error: "invalid_request" });
});

test("a request may be posted, and its answer too", async () => {
  const [{ browser }, site] = [await signedIn(), await connect()];
  const { search } = new URL((await site.ask({ response_mode: "form_post" })).href);
  const post = (body) =>
    fetch(`${origin}/oidc/auth`, { method: "POST", body, headers: { origin: site.url }, redirect: "manual" });
  const page = await get(browser, (await post(new URLSearchParams(search))).headers.get("location"));
  expect(await page.text()).toMatch(new RegExp(`action="${site.url}/back"[^]*name="code"`));
  expect(page.headers.get("content-security-policy")).toMatch(/script-src 'sha256-[^ ]+';/);
  expect((await post("s".repeat(9000))).status).toBe(413);
});

test("a request made ahead of the reader, by the browser or by Next, issues nothing", async () => {
  const [{ account, browser }, site] = [await signedIn(), await connect()];
  for (const headers of [{ "sec-purpose": "prefetch" }, { rsc: "1" }]) {
    expect((await get(browser, (await site.ask()).href, headers)).headers.has("location")).toBe(false);
  }
  expect(await world.outcomes(account)).not.toContain("SITE_ENTERED");
});
