import { afterAll, expect, test } from "vitest";
import { loadConfig } from "#lib/platform/config";
import { unlinkIdentity } from "#lib/self-service/identities";
import { currentVisit } from "#lib/session/load";
import { redirectPostedAnswer } from "#lib/sign-in/sso/posted-answer";
import { findProvider } from "#lib/sign-in/sso/provider";
import { beginSso, finishSso } from "#lib/sign-in/sso/trip";
import { ssoChecks } from "../../cli/doctor/sso.ts";
import { startApple } from "../support/apple.ts";
import { startIdentityProvider, visitProvider } from "../support/identity-provider.ts";
import { useWorld } from "../support/world.ts";

const SITE = "http://localhost:3000";
const [google, staff, apple] = await Promise.all([
  startIdentityProvider({ id: "google", name: "Google" }),
  startIdentityProvider(),
  startApple(),
]);
google.register(SITE, { dated: false, claimsInIdToken: true });
staff.register(SITE);
const env = { OIDC_PROVIDERS: "google, Apple", ...google.env, ...staff.env, ...apple.env };
const world = useWorld(env);
afterAll(() => [google, staff, apple].forEach((each) => each.close()));

/** Goes to the provider and back, and returns the answer that arrives at its callback. */
async function answerFrom(providerId, browser, person, options = {}) {
  const url = await beginSso(browser, options.returnTo, { providerId, ...options });
  if (providerId !== "apple") return visitProvider(url, { user: person.sub });
  // Apple's form arrives with no cookies.
  const posted = [findProvider(browser.config, "apple"), apple.answer(url, person)];
  return new URL(redirectPostedAnswer(world.browser(), ...posted), SITE).searchParams;
}

const signOn = async (providerId, browser, person, options) =>
  finishSso(browser, await answerFrom(providerId, browser, person, options), providerId);

const link = async (providerId, browser, person) =>
  signOn(providerId, browser, person, { linkToSession: (await world.session(browser)).id });

const withSettings = (browser, settings) => ({ ...browser, config: { ...browser.config, ...settings } });

test("one address reaches one account through each of three providers", async () => {
  const person = google.person({ name: "Mai Trần" });
  const same = { email: person.email };
  const accounts = [];
  for (const [id, who] of [
    ["google", person],
    ["apple", apple.person(same)],
    ["", staff.person(same)],
  ]) {
    const browser = world.browser();
    expect(await signOn(id, browser, who)).toBe("/dashboard");
    accounts.push((await currentVisit(browser)).account);
  }
  expect(accounts).toMatchObject(Array(3).fill({ id: accounts[0].id, name: "Mai Trần" }));
});

test("one provider's answer is refused at every other's callback, and its code is sent nowhere", async () => {
  const people = { google: google.person(), apple: apple.person(), "": staff.person() };
  for (const [id, person] of Object.entries(people)) {
    const browser = world.browser();
    const answer = await answerFrom(id, browser, person);
    for (const other of Object.keys(people).filter((each) => each !== id))
      expect(await finishSso(browser, answer, other)).toContain("problem=expired");
    expect(await currentVisit(browser)).toBeNull();
    expect(await finishSso(browser, answer, id)).toBe("/dashboard");
  }
});

test("a provider that copies the state of a trip to another gains nothing", async () => {
  const browser = world.browser();
  const answer = await answerFrom("google", browser, google.person());
  answer.set(
    "state",
    new URL(await beginSso(browser, "/", { providerId: "apple" })).searchParams.get("state"),
  );
  for (const id of ["google", "apple"]) expect(await finishSso(browser, answer, id)).toContain("problem=");
  expect(await currentVisit(browser)).toBeNull();
});

test("a long destination stays out of the provider's URL, and is kept", async () => {
  const [browser, returnTo] = [world.browser(), `/articles/tides?from=${"x".repeat(1900)}`];
  expect((await beginSso(browser, returnTo, { providerId: "google" })).length).toBeLessThan(500);
  expect(await signOn("google", browser, google.person(), { returnTo })).toBe(returnTo);
});

test("a trip that release 0.2.0 began still finishes", async () => {
  const [browser, secret] = [world.browser(), "s".repeat(43)];
  const url = new URL(await beginSso(world.browser()));
  const state = browser.keys.seal(
    JSON.stringify({ returnTo: "/newsroom", startedAt: world.now() }),
    `sso:${secret}`,
  );
  const challenge = await crypto.subtle.digest(
    "SHA-256",
    Buffer.from(browser.keys.hash("sso-verifier", state)),
  );
  url.searchParams.set("state", state);
  url.searchParams.set("nonce", browser.keys.hash("sso-nonce", state));
  url.searchParams.set("code_challenge", Buffer.from(challenge).toString("base64url"));
  browser.jar.set("sso", secret);
  expect(await finishSso(browser, await visitProvider(url, { user: staff.person().sub }))).toBe("/newsroom");
});

test("Apple's name, sent only the first time, is kept as text and is in no URL", async () => {
  const person = apple.person({ name: { firstName: "Zoë", lastName: "<b>Ng</b>" } });
  for (const browser of [world.browser(), world.browser()]) {
    const answer = await answerFrom("apple", browser, person);
    expect(decodeURIComponent(String(answer))).not.toContain("Zoë");
    await finishSso(browser, answer, "apple");
    const { account } = await currentVisit(browser);
    expect(account).toMatchObject({ email: person.email, name: "Zoë <b>Ng</b>" });
  }
  expect(await signOn("apple", world.browser(), null)).toBe("/sign-in/sso?problem=denied&provider=apple");
});

test("an owner links an identity with another address, and unlinks each apart", async () => {
  const account = await world.account({ withTotp: false });
  const [own, hidden, open] = [
    await world.partial(account),
    apple.person(),
    google.person({ email: account.email }),
  ];
  await signOn("google", world.browser(), open);
  await unlinkIdentity(own, await currentVisit(own), google.url);
  expect(await link("apple", own, hidden)).toBe("/account/sso?linked=apple");
  expect(await link("apple", own, apple.person())).toBe("/account/sso?problem=taken&provider=apple");

  const phone = world.browser();
  await signOn("apple", phone, hidden);
  expect((await currentVisit(phone)).account.id).toBe(account.id);
  expect(await signOn("google", world.browser(), open), "it stays unlinked").toContain("problem=unlinked");
  const other = await world.partial(await world.account({ withTotp: false }));
  expect(await link("apple", other, hidden)).toContain("problem=linkedElsewhere");
});

test("Google opens an existing account by address only if it hosts that mailbox", async () => {
  const account = await world.account({ withTotp: false });
  const person = google.person({ email: account.email, hd: undefined });
  expect(await signOn("google", world.browser(), person)).toContain("problem=unlinked");
  expect(await link("google", await world.partial(account), person)).toBe("/account/sso?linked=google");
  expect(await signOn("google", world.browser(), person)).toBe("/dashboard");

  const [{ id }, email] = [await world.account({ withTotp: false }), `${person.sub}@gmail.com`];
  await world.services.db.account.update({ where: { id }, data: { email } });
  for (const claims of [{ email }, {}])
    expect(await signOn("google", world.browser(), google.person({ ...claims, hd: undefined }))).toBe(
      "/dashboard",
    );
});

test("each provider is asked to start afresh only in a way that it documents", async () => {
  const prompts = [];
  for (const providerId of ["google", "apple", ""]) {
    const url = await beginSso(world.browser(), "/", { providerId, afresh: true });
    prompts.push(new URL(url).searchParams.get("prompt"));
  }
  expect(prompts).toEqual(["select_account", null, "login"]);
});

test("a link begun in one session is not finished in another", async () => {
  const browser = await world.partial(await world.account({ withTotp: false }));
  const [person, linkToSession] = [apple.person(), (await world.session(browser)).id];
  const answer = await answerFrom("apple", browser, person, { linkToSession });
  await world.partial(await world.account({ withTotp: false }), { jar: browser.jar });
  expect(await finishSso(browser, answer, "apple")).toContain("problem=expired");
  expect(await world.services.db.identity.count({ where: { subject: person.sub } })).toBe(0);
});

test("with no password and no mailed codes, two providers unlinked at once leave one", async () => {
  const browser = withSettings(world.browser(), { SIGN_IN_BY_CODE: false });
  await signOn("google", browser, google.person());
  await link("apple", browser, apple.person());
  const visit = await currentVisit(browser);
  const results = await Promise.all([google, apple].map(({ url }) => unlinkIdentity(browser, visit, url)));
  expect(results.sort()).toEqual(["last-way-in", "unlinked"]);
});

test("with SIGN_UP=false a provider signs readers in, and creates none", async () => {
  const closed = () => withSettings(world.browser(), { SIGN_UP: false });
  const { email } = await world.account({ withTotp: false });
  expect(await signOn("google", closed(), google.person({ email }))).toBe("/dashboard");
  expect(await signOn("google", closed(), google.person())).toContain("problem=signUpClosed");
});

test("doctor tries each provider, and names the settings of the one that fails", async () => {
  const checks = ssoChecks(loadConfig({ ...env, OIDC_APPLE_KEY_ID: "WRONG" }));
  expect(await checks["sso:google"]()).toEqual({
    status: "ok",
    message: expect.stringContaining("/callback/google."),
  });
  expect((await checks.sso()).status).toBe("ok");
  expect((await checks["sso:apple"]()).message).toMatch(/refuses the client.*OIDC_APPLE_KEY_ID/);
  expect((await ssoChecks(loadConfig(env))["sso:apple"]()).status).toBe("ok");
});

test.each([
  [{ OIDC_GOOGLE_CLIENT_SECRET: "" }, "OIDC_GOOGLE_CLIENT_SECRET must be set too"],
  [{ OIDC_PROVIDERS: "entra" }, "OIDC_ENTRA_ISSUER must be set too"],
  [{ OIDC_PROVIDERS: "my/id" }, "OIDC_PROVIDERS must be names"],
  [{ OIDC_GOOGLE_ISSUER: "accounts.google.com" }, "OIDC_GOOGLE_ISSUER must be a URL"],
  [{ OIDC_GOOGLE_ISSUER: `${staff.url}/` }, "OIDC_ISSUER must differ from OIDC_GOOGLE_ISSUER"],
  [{ OIDC_APPLE_PRIVATE_KEY: "/etc/AuthKey.p8" }, "contents of the .p8 file"],
])("a bad setting is named (%#)", (bad, message) => {
  expect(() => loadConfig({ ...env, ...bad })).toThrow(message);
});

test("Apple's key is read with its line breaks written as \\n", () => {
  const OIDC_APPLE_PRIVATE_KEY = env.OIDC_APPLE_PRIVATE_KEY.replaceAll("\n", "\\n");
  expect(loadConfig({ ...env, OIDC_APPLE_PRIVATE_KEY }).ssoProviders).toHaveLength(3);
});
