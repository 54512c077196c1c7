import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { expect, test as base } from "@playwright/test";
import { totpCode } from "#lib/mfa/factors/totp";
import { apiClient } from "../tests/deployment/api-client.ts";
import { startDeployment } from "../tests/deployment/deployment.ts";
import { HOSTNAME } from "../tests/deployment/tls-proxy.ts";
import { makeAccount, PHONE, wrongCodeFor } from "../tests/support/accounts.ts";
import { openIdRoundTrip, registerRoundTripClient } from "../tests/support/openid-round-trip.ts";
import { connectSite } from "../tests/support/relying-party.ts";
import { softwareKey } from "../tests/support/security-key.ts";
import { browserOptions } from "./support/browser.ts";
import { plugInKey } from "./support/security.ts";
import * as steps from "./support/steps.ts";

const { alert, expectAccessible, heading, main, press } = steps;

const test = base.extend({
  live: [
    async ({}, use) => {
      const live = await startDeployment();
      await use(live);
      await live.stop();
      expect(live.lines.filter((line) => !/^\{"level":\d+,.*\}$/.test(line))).toEqual([]);
      expect(live.lines.filter((line) => /@example\.com|typed-secret/.test(line))).toEqual([]);
    },
    { scope: "worker", timeout: 120_000 },
  ],
  launchOptions: [
    async ({ live }, use) => {
      const { args, ...options } = await browserOptions();
      await use({ ...options, args: [...args, ...live.proxy.chromiumArgs] });
    },
    { scope: "worker" },
  ],
  baseURL: ({ live }, use) => use(live.proxy.url),
});

/** Each request goes to the instance that did not get the last. */
function alternating({ instances }) {
  let turn = 0;
  return apiClient(() => instances[turn++ % 2].url);
}

const codeOf = ({ totpSecret }, offsetSeconds = 0) => totpCode(totpSecret, Date.now() + offsetSeconds * 1000);

async function untilHealth({ instances }, status) {
  const health = () =>
    Promise.all(instances.map(async ({ url }) => (await fetch(`${url}/api/health`)).status));
  await expect.poll(health).toEqual([status, status]);
}

test("behind TLS, a security key and a push approval cross between two instances", async ({
  live,
  page,
  browser,
  baseURL,
}) => {
  const account = await makeAccount(live.services);
  const violations = [];
  page.on("console", (line) => /Content.Security.Policy/.test(line.text()) && violations.push(line.text()));
  await plugInKey(page);
  await steps.reachVerification(page, account, "/account/security");
  await steps.giveCode(page, codeOf(account));
  await page.waitForURL("/account/security");
  await press(page, "Add a security key");
  await page.getByLabel("Name (optional)").fill("Desk key");
  await steps.hydrated(page);
  await press(page, "Add this key");
  await page.waitForURL((url) => url.pathname === "/account/security");
  await press(page, "Sign out");
  await page.waitForURL(/sign-in/);
  await steps.reachVerification(page, account, "/account/security");
  await steps.hydrated(page);
  await press(page, "Use security key");
  await page.waitForURL("/account/security");
  const headers = await (await page.reload()).allHeaders();
  expect(headers).toMatchObject({
    "strict-transport-security": "max-age=31536000",
    "content-security-policy": expect.stringMatching(/script-src 'nonce-[^;]+;.*frame-ancestors 'none'/),
    "cache-control": expect.stringContaining("no-store"),
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
  });
  expect(headers["content-security-policy"]).not.toContain("unsafe");
  const cookies = await page.context().cookies();
  expect(cookies.map(({ name }) => name)).toContain("__Host-presspass_session");
  for (const cookie of cookies) {
    const name = expect.stringMatching(/^__Host-/);
    expect(cookie).toMatchObject({ name, secure: true, httpOnly: true, sameSite: "Lax", domain: HOSTNAME });
  }

  await press(page, "Pair a phone");
  const phone = await browser.newPage({ baseURL });
  await phone.goto(await page.getByRole("link", { name: "Open the pairing link" }).getAttribute("href"));
  await press(phone, "Pair this phone");
  await expect(main(phone)).toContainText("This phone approves sign-ins");

  // With no scripts polling, strict turns put each form on the instance that did not draw it.
  await Promise.all([page.close(), phone.goto("about:blank")]);
  const plain = await browser.newPage({ baseURL, javaScriptEnabled: false });
  const before = live.proxy.served.length;
  await steps.reachVerification(plain, account);
  const [drawn, posted] = live.proxy.served.slice(before);
  expect([drawn.method, posted.method, drawn.port === posted.port]).toEqual(["GET", "POST", false]);
  await plain.goto("/verify-mfa?method=PUSH");
  await press(plain, "Send prompt");
  const number = await plain.getByTestId("push-number").innerText();
  await phone.goto("/approve");
  await phone.getByLabel("Type the number").fill(number);
  await press(phone, "Approve");
  await expect(main(phone)).toContainText("Approved.");
  await press(plain, "I have approved it");
  await steps.expectVerified(plain);
  expect(violations).toEqual([]);
  await Promise.all([plain.close(), phone.close()]);

  for (const path of ["accounts", "outbox", "verify-mfa", "verify-mfa/basic"]) {
    expect((await fetch(`${live.instances[0].url}/test/${path}`)).status, path).toBe(404);
  }
  expect(await live.services.db.account.count({ where: { email: { endsWith: "@demo.example" } } })).toBe(0);
});

test("behind TLS, an OpenID flow crosses between two instances, which agree on the next refresh token", async ({
  live,
  page,
}) => {
  let turn = 0;
  const nextOrigin = () => live.instances[turn++ % 2].url;
  const fetchThrough = (url, options) => fetch(url.replace(live.proxy.url, nextOrigin()), options);
  const [account, other] = [
    await makeAccount(live.services),
    await connectSite(live.services, { fetchThrough }),
  ];
  const { href, redeem } = await other.ask({ acr_values: "urn:presspass:strong" });
  await page.goto(href);
  await steps.givePassword(page, account);
  await page.waitForURL("**/verify-mfa");
  await steps.giveCode(page, codeOf(account));
  await page.waitForURL(`${other.url}/**`);
  const tokens = await redeem(page.url());
  expect(tokens.claims()).toMatchObject({ iss: `${live.proxy.url}/oidc`, sub: account.id });

  const refreshes = await Promise.all(Array.from({ length: 20 }, () => other.refresh(tokens)));
  expect(new Set(refreshes.map(({ refresh_token }) => refresh_token)).size).toBe(1);

  const cookie = (await page.context().cookies()).map(({ name, value }) => `${name}=${value}`).join("; ");
  const client = await registerRoundTripClient(live.services);
  expect(await openIdRoundTrip(nextOrigin, client, cookie)).toMatchObject({
    http: 200,
    id_token: expect.any(String),
  });
});

test("the API answers as its document says, is counted, and is logged by request", async ({ live }) => {
  const key = softwareKey(live.services.config);
  const also = [await key.factor(), { type: "EMAIL" }, { type: "PUSH" }, { type: "SMS", secret: PHONE }];
  const account = await makeAccount(live.services, { also });
  const api = alternating(live);
  const expectAnswer = async (path, body, expected, headers = {}) => {
    const answer = await api(`/api/${path}`, body, headers);
    expect(answer, path).toMatchObject(typeof expected === "string" ? { outcome: expected } : expected);
    return answer;
  };
  const totp = (code) => ({ factorType: "TOTP", code });
  const wrong = totp(wrongCodeFor((seconds) => codeOf(account, seconds)));

  await expectAnswer("health", undefined, { status: "ok" });
  await expectAnswer("time", undefined, { http: 200 });
  await expectAnswer("session", undefined, { state: "anonymous" });
  await expectAnswer("mfa/verify", wrong, "SESSION_STALE");
  await expectAnswer("mfa/step-up", { action: "change-password" }, "FORBIDDEN");
  await expectAnswer("auth/sign-in", { email: 1 }, "INVALID_FORMAT");
  await expectAnswer("auth/sign-in", account, "NOT_JSON", { "content-type": "text/plain" });
  await expectAnswer("auth/sign-in", account, "FORBIDDEN", { origin: "https://elsewhere.test" });
  await expectAnswer("auth/sign-in", { email: "x".repeat(70_000) }, "TOO_LARGE");
  await expectAnswer("auth/sign-in", { ...account, password: "typed-secret" }, "INVALID_CREDENTIALS");
  await expectAnswer("auth/sign-in", account, "MFA_REQUIRED");
  await expectAnswer("session", undefined, { state: "partial" });
  for (const factorType of ["WEBAUTHN", "EMAIL", "PUSH", "TOTP"]) {
    await expectAnswer("mfa/challenge", { factorType }, "CHALLENGE_READY");
  }
  await expectAnswer("mfa/challenge", { factorType: "EMAIL" }, "THROTTLED");
  await expectAnswer("mfa/challenge", { factorType: "SMS" }, "FACTOR_UNAVAILABLE");
  await expectAnswer("mfa/verify", { factorType: "PUSH" }, "PENDING");
  await expectAnswer("mfa/verify", totp(codeOf(account, -180)), "EXPIRED_CODE");
  await expectAnswer("mfa/status", undefined, { step: "verifying", attemptsLeft: 4 });
  const success = await expectAnswer("mfa/verify", totp(account.recoveryCodes[0]), "SUCCESS");
  await expectAnswer("mfa/status", undefined, { step: "verified" });
  await expectAnswer("session", undefined, { state: "full", factorFallback: true });
  await expectAnswer("mfa/step-up", { action: "change-password" }, "MFA_REQUIRED");
  await expectAnswer("mfa/verify", totp(account.recoveryCodes[0]), "REPLAYED_CODE");
  for (const attemptsLeft of [3, 2, 1]) await expectAnswer("mfa/verify", wrong, { attemptsLeft });
  await expectAnswer("mfa/verify", wrong, "LOCKOUT");
  await expectAnswer("mfa/cancel", {}, "CANCELLED");
  await expectAnswer("auth/sign-out", {}, "SIGNED_OUT");

  const logged = () => live.lines.map((line) => JSON.parse(line));
  const requestId = success.headers.get("x-request-id");
  await expect
    .poll(() => logged().filter((line) => line.requestId === requestId))
    .toMatchObject([{ msg: "audit", userId: account.id, outcome: "SUCCESS", factorType: "RECOVERY_CODE" }]);

  const scrape = (token) =>
    live.instances.map(({ url }) =>
      fetch(`${url}/api/metrics`, { headers: { authorization: `Bearer ${token}` } }),
    );
  for (const token of ["", "wrong"])
    for (const refused of scrape(token)) expect((await refused).status).toBe(401);
  const texts = await Promise.all(scrape(live.env.METRICS_TOKEN).map(async (each) => (await each).text()));
  for (const series of [
    'presspass_events_total{outcome="LOCKOUT",factor="TOTP"} 1',
    'presspass_fallbacks_total{factor="RECOVERY_CODE"} 1',
    'presspass_deliveries_total{channel="mail",result="sent"}',
    'presspass_verification_seconds_count{factor="TOTP"}',
  ]) {
    expect(texts.join("\n")).toContain(series);
  }
});

test("a malformed or oversized form gets a clear 4xx", async ({ live }) => {
  const url = `${live.instances[0].url}/sign-in`;
  const [, id] = /&quot;id&quot;:&quot;(\w+)/.exec(await (await fetch(url)).text());
  const action = { "next-action": id };
  const multipart = { "content-type": "multipart/form-data; boundary=x" };
  const form = (fields) => {
    const body = new FormData();
    for (const [name, value] of Object.entries(fields)) body.set(name, value);
    return body;
  };
  const hidden = (state) => ({
    $ACTION_REF_1: "",
    "$ACTION_1:0": JSON.stringify({ id, bound: "$@1" }),
    "$ACTION_1:1": state,
  });
  const chunked = () => new Blob([randomBytes(300 * 1024)]).stream();

  for (const [status, headers, body] of [
    [400, action, "typed-secret"],
    [400, action, ""],
    [400, action, '["$1"]'],
    [400, action, form({ other: "typed-secret" })],
    [400, action, form({ 0: "{" })],
    [400, action, form({ 0: '[{"a":"$@5"},"$K1"]' })],
    [400, { ...action, ...multipart }, "--x\r\ncut short"],
    [400, { "next-action": "typed-secret" }, "[]"],
    [400, multipart, "typed-secret"],
    [400, { "content-type": "multipart/form-data" }, "no boundary"],
    [400, {}, form({ email: "no action named" })],
    [400, {}, form(hidden("typed-secret"))],
    [413, multipart, chunked()],
    [413, { ...action, ...multipart }, chunked()],
    [413, {}, form({ ...hidden("[{}]"), email: "x".repeat(300 * 1024) })],
    [200, {}, form({ ...hidden("[{}]"), email: "x".repeat(200 * 1024) })],
  ]) {
    const response = await fetch(url, { method: "POST", headers, body, duplex: "half" });
    const said = await response.text();
    expect.soft(response.status, `${JSON.stringify(headers)} ${body}: ${said.slice(0, 80)}`).toBe(status);
    expect(said).not.toBe("");
  }
});

test("while the database is down or hung, everything says 503 and nothing typed is lost", async ({
  live,
  page,
}) => {
  const account = await makeAccount(live.services);
  const api = alternating(live);
  await steps.reachVerification(page, account);
  await steps.hydrated(page);

  live.relay.set("down");
  await untilHealth(live, 503);
  const refused = await api("/api/auth/sign-in", account);
  expect([refused.outcome, refused.headers.get("retry-after")]).toEqual(["UNAVAILABLE", "5"]);
  const posted = page.waitForResponse((response) => response.request().method() === "POST");
  await steps.giveCode(page, codeOf(account));
  expect((await posted).status()).toBe(503);
  await expect(alert(page)).toContainText("Please try again in a moment.");
  await expect(page.locator("input[name=code]")).toHaveValue(/^\d{6}$/);

  const other = await page.context().newPage();
  const shown = await other.goto("/dashboard");
  expect([shown.status(), shown.headers()["retry-after"]]).toEqual([503, "5"]);
  await expect(heading(other)).toHaveText("We will be back in a moment");
  await expectAccessible(other, "unavailable");
  expect(other.url()).toBe(`${live.proxy.url}/dashboard`);

  live.relay.set("up");
  await untilHealth(live, 200);
  await steps.giveCode(page, codeOf(account));
  await page.waitForURL("/dashboard");

  // These two are under way before any instance can have noticed.
  live.relay.set("hung");
  const [waiting, reloaded] = await Promise.all([api("/api/auth/sign-in", account), other.reload()]);
  expect([waiting.http, reloaded.status()]).toEqual([503, 503]);
  live.relay.set("up");
  await untilHealth(live, 200);
  expect((await other.reload()).status()).toBe(200);
});

test("an instance that is told to stop finishes the request under way", async ({ live }) => {
  const [instance] = live.instances;
  const account = await makeAccount(live.services);
  const headers = { "content-type": "application/json", expect: "100-continue" };
  const slow = httpRequest(`${instance.url}/api/auth/sign-in`, { method: "POST", headers });
  await once(slow, "continue");

  const exited = instance.stop();
  const isListening = () => fetch(`${instance.url}/api/time`).then(Boolean, () => false);
  await expect.poll(isListening).toBe(false);
  const [response] = await once(slow.end(JSON.stringify(account)), "response");
  expect(JSON.parse((await response.toArray()).join(""))).toMatchObject({ outcome: "MFA_REQUIRED" });
  expect(await exited).toBe(0);
});
