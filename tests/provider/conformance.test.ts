// What the OpenID Foundation's Basic, Config, RP-Initiated Logout and Back-Channel Logout plans check.
// Each test is named after the suite's own, without its "oidcc-".
import { createHash } from "node:crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { runDueJobs } from "#lib/jobs/run";
import { signOutRequest } from "#lib/provider/sign-out";
import { signOut } from "#lib/session/sign-out";
import { suiteClient } from "./as-the-suite-sends.ts";
import { returnToIn, useProvider } from "./stage.ts";

const stage = await useProvider();
const { world, origin, get, goTo } = stage;

let site, client, account, browser, discovered;
beforeAll(async () => {
  site = await stage.site();
  client = suiteClient(stage, site);
  account = await world.account();
  await world.services.db.account.update({ where: { id: account.id }, data: { name: "Mai Lan" } });
  browser = await world.verified(account);
  discovered = await (await fetch(`${origin}/oidc/.well-known/openid-configuration`)).json();
});

const base64url = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
const unsigned = (claims) => `${base64url({ alg: "none" })}.${base64url(claims)}.`;

describe("Basic", () => {
  test.each([
    ["server, idtoken-signature, userinfo-get", {}],
    ["ensure-request-without-nonce-succeeds-for-code-flow", { nonce: undefined }],
    ["scope-address", { scope: "openid address" }],
    ["scope-phone", { scope: "openid phone" }],
    ["scope-all", { scope: "openid address email phone profile" }],
    ["alternate-happy-flow", { scope: "email openid" }],
    ["display-page", { display: "page" }],
    ["display-popup", { display: "popup" }],
    ["prompt-none-logged-in", { prompt: "none" }],
    ["max-age-10000", { max_age: "10000" }],
    ["ensure-request-with-unknown-parameter-succeeds", { extra: "foobar" }],
    ["login-hint", { login_hint: "buffy@localhost" }],
    ["ui-locales", { ui_locales: "se" }],
    ["claims-locales", { claims_locales: "se" }],
  ])("%s", async (_name, changes) => {
    const { claims } = await client.enter(browser, changes);
    expect(claims).toMatchObject({
      sub: account.id,
      auth_time: (await world.session(browser)).proof.at / 1000,
    });
  });

  test.each([
    ["scope-profile", { scope: "openid profile" }, { name: "Mai Lan", locale: "en" }],
    ["scope-email", { scope: "openid email" }, { email_verified: true }],
    ["claims-essential", { claims: '{"userinfo":{"name":{"essential":true}}}' }, { name: "Mai Lan" }],
  ])("%s", async (_name, changes, expected) => {
    expect((await client.enter(browser, changes)).userInfo).toMatchObject(expected);
  });

  test("userinfo-post-header, userinfo-post-body", async () => {
    const { access_token, bearer } = await client.enter(browser);
    expect(await client.post("me", {}, bearer)).toMatchObject({ sub: account.id });
    expect(await client.post("me", { access_token }, {})).toMatchObject({ sub: account.id });
  });

  test("ensure-request-with-acr-values-succeeds", async () => {
    const { claims } = await client.enter(browser, { acr_values: discovered.acr_values_supported.join(" ") });
    expect(discovered.acr_values_supported).toContain(claims.acr);
  });

  test("id-token-hint", async () => {
    const first = await client.enter(browser);
    const second = await client.enter(browser, { prompt: "none", id_token_hint: first.id_token });
    expect(second.claims).toMatchObject({ sub: first.claims.sub, auth_time: first.claims.auth_time });
  });

  test.each([
    ["prompt-login", { prompt: "login" }],
    ["max-age-1", { max_age: "1" }],
  ])("%s", async (_name, changes) => {
    const first = await client.enter(browser);
    world.advance(2);
    const request = client.request(changes);
    expect(await goTo(browser, request.path)).toMatch("/verify-mfa");
    const returnTo = returnToIn(await goTo(world.browser(), request.path));
    const { code } = client.answerAt(request, await goTo(await world.verified(account), returnTo));
    expect((await client.finish({ request, code })).claims.auth_time).toBeGreaterThan(first.claims.auth_time);
  });

  test("prompt-none-not-logged-in", async () => {
    expect((await client.ask(world.browser(), { prompt: "none" })).error).toBe("login_required");
  });

  test.each([
    ["response-type-missing", { response_type: undefined }, "invalid_request"],
    ["unsigned-request-object", { request: unsigned({ scope: "openid" }) }, "request_not_supported"],
    ["request-uri-unsigned", { request_uri: "https://client.invalid/request" }, "request_uri_not_supported"],
  ])("%s", async (_name, changes, error) => {
    expect((await client.ask(browser, changes)).error).toBe(error);
  });

  test.each([
    ["ensure-registered-redirect-uri", {}],
    ["ensure-request-object-with-redirect-uri", { request: unsigned({ scope: "openid" }) }],
  ])("%s", async (_name, changes) => {
    const page = await get(browser, client.request({ ...changes, redirect_uri: `${site.url}/back/x` }).path);
    expect([page.status, await page.text()]).toEqual([400, "/connect/problem?error=invalid_redirect_uri"]);
  });

  test.each([
    ["codereuse", 0],
    ["codereuse-30seconds", 30],
  ])("%s", async (_name, seconds) => {
    const answer = await client.ask(browser);
    const { bearer } = await client.finish(answer);
    world.advance(seconds);
    expect(await client.redeem(answer.code)).toMatchObject({ status: 400, error: "invalid_grant" });
    expect((await fetch(`${origin}/oidc/me`, { headers: bearer })).status).toBe(401);
  });

  test("ensure-post-request-succeeds", async () => {
    const request = client.request();
    const posted = await fetch(`${origin}/oidc/auth`, {
      method: "POST",
      body: request.query,
      redirect: "manual",
    });
    const { code } = client.answerAt(request, await goTo(browser, posted.headers.get("location")));
    await client.finish({ request, code });
  });

  test("server-client-secret-post", async () => {
    await client.finish(
      await client.ask(browser),
      { client_id: site.clientId, client_secret: site.clientSecret },
      {},
    );
  });

  test("ensure-request-with-valid-pkce-succeeds", async () => {
    const code_verifier = "v".repeat(43);
    const code_challenge = createHash("sha256").update(code_verifier).digest("base64url");
    await client.finish(await client.ask(browser, { code_challenge, code_challenge_method: "S256" }), {
      code_verifier,
    });
  });

  test("refresh-token", async () => {
    const scope = "openid offline_access";
    const { refresh_token, access_token, claims } = await client.enter(browser, { scope, prompt: "consent" });
    const fields = { grant_type: "refresh_token", refresh_token, scope };
    const other = suiteClient(stage, await stage.site());
    expect(await other.post("token", fields)).toMatchObject({ status: 400, error: "invalid_grant" });
    const refreshed = await client.post("token", fields);
    expect(refreshed.access_token).not.toBe(access_token);
    expect(refreshed.refresh_token).toMatch(/^[ -~]{22,}$/);
    expect(await client.verified(refreshed.id_token)).toMatchObject({
      sub: claims.sub,
      auth_time: claims.auth_time,
    });
  });
});

test("Config: discovery-endpoint-verification, and that of each logout plan", () => {
  expect(discovered).toMatchObject({
    issuer: `${origin}/oidc`,
    subject_types_supported: ["public"],
    id_token_signing_alg_values_supported: ["RS256"],
    scopes_supported: expect.arrayContaining(["openid", "profile", "email", "offline_access"]),
    claims_supported: expect.arrayContaining(["sub", "name", "preferred_username", "entitlements"]),
    token_endpoint_auth_methods_supported: expect.arrayContaining([
      "client_secret_basic",
      "client_secret_post",
    ]),
    request_uri_parameter_supported: false,
    end_session_endpoint: `${origin}/oidc/session/end`,
    backchannel_logout_supported: true,
    backchannel_logout_session_supported: true,
  });
});

describe("Logout", () => {
  /** Signs in afresh, follows the client's link to sign out, and presses the button. */
  async function signOutWith(change) {
    const own = await world.verified(account);
    const { id_token, claims } = await client.enter(own);
    const usual = { id_token_hint: id_token, post_logout_redirect_uri: `${site.url}/goodbye`, state: "bye" };
    const params = Object.entries({ ...usual, ...change(usual, claims) }).filter(([, value]) => value);
    const page = new URL(await goTo(own, `/oidc/session/end?${new URLSearchParams(params)}`), origin);
    expect(page.pathname).toBe("/connect/sign-out");
    const { goTo: leadsTo } = await signOutRequest(own, Object.fromEntries(page.searchParams));
    await signOut(own);
    expect((await client.ask(own, { prompt: "none" })).error).toBe("login_required");
    return { leadsTo, claims };
  }

  test.each([
    ["rp-initiated-logout", {}, "/goodbye?state=bye"],
    ["rp-initiated-logout-no-state", { state: null }, "/goodbye"],
  ])("%s", async (_name, changes, path) => {
    expect((await signOutWith(() => changes)).leadsTo).toBe(site.url + path);
  });

  test.each(
    Object.entries({
      "bad-post-logout-redirect-uri": () => ({ post_logout_redirect_uri: `${site.url}/other` }),
      "query-added-to-post-logout-redirect-uri": () => ({
        post_logout_redirect_uri: `${site.url}/goodbye?foo=bar`,
      }),
      "modified-id-token-hint": (_usual, claims) => ({ id_token_hint: unsigned(claims) }),
      "bad-id-token-hint": ({ id_token_hint }) => ({
        id_token_hint: id_token_hint.replace(/[^.]+$/, "A".repeat(342)),
      }),
      "no-id-token-hint": () => ({ id_token_hint: null }),
      "no-post-logout-redirect-uri": () => ({ post_logout_redirect_uri: null }),
      "only-state": () => ({ id_token_hint: null, post_logout_redirect_uri: null }),
      "no-params": () => ({ id_token_hint: null, post_logout_redirect_uri: null, state: null }),
    }),
  )("rp-initiated-logout-%s leads to no other site", async (_name, change) => {
    expect((await signOutWith(change)).leadsTo).toBeUndefined();
  });

  test("backchannel-rp-initiated-logout", async () => {
    await runDueJobs(world.services);
    const { claims } = await signOutWith(() => ({}));
    await runDueJobs(world.services);
    const logout = await client.verified(site.logouts.at(-1));
    expect(logout).toMatchObject({
      sub: claims.sub,
      sid: claims.sid,
      jti: expect.any(String),
      exp: expect.any(Number),
    });
    expect(logout.events).toEqual({ "http://schemas.openid.net/event/backchannel-logout": {} });
    expect(logout).not.toHaveProperty("nonce");
  });
});
