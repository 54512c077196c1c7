import { afterAll, afterEach, expect, test } from "vitest";
import { findProfile } from "#lib/accounts/profile";
import { lastFailedAttempt } from "#lib/admin/last-attempt";
import { requestLink } from "#lib/links/request-link";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { verify } from "#lib/mfa/pipeline/verify";
import { lacks } from "#lib/mfa/step-up/access";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { resetPassword } from "#lib/recovery/reset-password";
import { unlinkIdentity } from "#lib/self-service/identities";
import { currentVisit } from "#lib/session/load";
import { openVerification } from "#lib/session/verifications";
import { stepUpDetour } from "#lib/sign-in/sso/step-up-detour";
import { beginSso, finishSso } from "#lib/sign-in/sso/trip";
import { mailedToken } from "../support/addresses.ts";
import { startIdentityProvider, visitProvider } from "../support/identity-provider.ts";
import { useWorld } from "../support/world.ts";

const SITE = "http://localhost:3000";
const provider = await startIdentityProvider();
provider.register(SITE);
const world = useWorld({ ...provider.env, THROTTLE_ADDRESS_FAILURES: "2" });
afterEach(() => void (provider.mode = "up"));
afterAll(provider.close);

const answerFor = async (browser, { sub }, returnTo) =>
  visitProvider(await beginSso(browser, returnTo), { user: sub });

async function signOn(person, { browser = world.browser(), returnTo = undefined } = {}) {
  const landing = await finishSso(browser, await answerFor(browser, person, returnTo));
  return { browser, landing, visit: await currentVisit(browser) };
}

const problem = (name) => `/sign-in/sso?problem=${name}`;
const offeredTo = async (browser) => (await currentStep(browser)).offers.map(({ factorType }) => factorType);
async function detourOf(browser) {
  const visit = await currentVisit(browser);
  return stepUpDetour(visit, openVerification(browser, visit.session));
}
const causeShownFor = async ({ id }) => (await lastFailedAttempt(world.services.db, id, world.now()))?.name;
const identitiesOf = ({ sub }) => world.services.db.identity.count({ where: { subject: sub } });

test("a newcomer becomes a reader with no password, whatever role the provider claims", async () => {
  const person = provider.person({ email: "New.Comer@Example.com", role: "admin" });
  const { landing, visit } = await signOn(person, { returnTo: "/articles/tides?page=2" });
  expect(landing).toBe("/articles/tides?page=2");
  expect(visit.account).toMatchObject({ email: "new.comer@example.com", role: "reader", passwordHash: null });
  expect(visit.session).toMatchObject({ state: "full", mfaLevel: "none" });
  expect(await world.outcomes(visit.account)).toEqual(["ACCOUNT_CREATED", "IDENTITY_LINKED", "SIGNED_IN"]);
  expect(await world.mailTo(visit.account)).toEqual([]);
});

test("an existing account is linked and told, and owes a factor other than its mailbox", async () => {
  const account = await world.account({ role: "editor", also: [{ type: "EMAIL" }] });
  const { browser, landing, visit } = await signOn(provider.person({ email: account.email }), {
    returnTo: "/newsroom",
  });
  expect(landing).toBe("/verify-mfa");
  expect(visit.session.state).toBe("partial");
  expect(await offeredTo(browser)).toEqual(["TOTP", "RECOVERY_CODE"]);
  expect((await world.mailTo(account))[0].subject).toMatch(/Single sign-on was linked/);
  expect(await verify(browser, { factorType: "TOTP", answer: world.code(account) })).toMatchObject({
    outcome: "SUCCESS",
    redirectTo: "/newsroom",
  });
  expect([...browser.jar.keys()]).not.toContain("sso");
});

test("an unlinked identity loses its sessions, and links again only for the signed-in owner", async () => {
  const account = await world.account({ withTotp: false });
  const person = provider.person({ email: account.email });
  const [theirs, own] = [(await signOn(person)).browser, await world.partial(account)];
  const visit = await currentVisit(own);
  const unlink = () => unlinkIdentity(own, visit, provider.env.OIDC_ISSUER);
  expect(await Promise.all([unlink(), unlink()])).toEqual(["unlinked", "unlinked"]);
  expect((await world.outcomes(account)).filter((each) => each === "IDENTITY_UNLINKED")).toHaveLength(1);
  expect(await currentVisit(theirs)).toBeNull();
  expect((await signOn(person)).landing).toBe(problem("unlinked"));
  expect(await causeShownFor(account)).toBe("ssoUnlinked");
  const url = await beginSso(own, "/", { linkToSession: visit.session.id });
  await finishSso(own, await visitProvider(url, { user: person.sub }));
  expect(await identitiesOf(person)).toBe(1);
});

test("an identity that is the last way in stays linked", async () => {
  const person = provider.person();
  const { browser, visit } = await signOn(person);
  const withoutCodes = { ...browser, config: { ...browser.config, SIGN_IN_BY_CODE: false } };
  expect(await unlinkIdentity(withoutCodes, visit, provider.env.OIDC_ISSUER)).toBe("last-way-in");
  expect(await identitiesOf(person)).toBe(1);
});

test("a link left lying does not pick up e-mail codes once the owner has signed in", async () => {
  const account = await world.account({ also: [{ type: "EMAIL" }] });
  const intruder = provider.person({ email: account.email });
  const { browser: waiting } = await signOn(intruder);
  await world.verified(account);
  expect(await offeredTo(waiting)).not.toContain("EMAIL");
  expect(await offeredTo(await world.partial(account))).toContain("EMAIL");
  expect(await offeredTo((await signOn(intruder)).browser)).not.toContain("EMAIL");
});

test("after a stranger's reset, the owner's sign-on does not turn e-mail codes back on", async () => {
  const account = await world.account({ also: [{ type: "EMAIL" }] });
  const stranger = { email: account.email, password: "otter lamp quay" };
  await requestLink(world.browser(), { purpose: "reset", email: account.email, returnTo: "/" });
  await resetPassword(
    world.browser(),
    await mailedToken(world, account.email, "/reset-password"),
    stranger.password,
  );

  const { browser } = await signOn(provider.person({ email: account.email }));
  const verified = await verify(browser, { factorType: "TOTP", answer: world.code(account) });
  expect(verified).toMatchObject({ outcome: "SUCCESS" });
  expect(await offeredTo(await world.partial(stranger))).toEqual(["TOTP", "RECOVERY_CODE"]);
});

test("an account whose only factor is its mailbox is not linked by that mailbox", async () => {
  const account = await world.account({ withTotp: false, also: [{ type: "EMAIL" }] });
  const person = provider.person({ email: account.email });
  expect(await signOn(person)).toMatchObject({ landing: problem("mailboxOnly"), visit: null });
  expect(await causeShownFor(account)).toBe("ssoMailboxOnly");
  expect(await identitiesOf(person)).toBe(0);
});

test("an address that is unverified, missing or only a look-alike links to nothing", async () => {
  const { email } = await world.account({ withTotp: false, email: "kim@example.com" });
  for (const claims of [
    { email, email_verified: false },
    { email, email_verified: "false" },
    { email, email_verified: undefined },
    { email: undefined },
    { email: "\u212Aim@example.com" },
    { email: "nobody@example.com", email_verified: false },
  ]) {
    const person = provider.person(claims);
    expect(await signOn(person)).toMatchObject({
      landing: expect.stringMatching(/=(unverified|unvouched)$/),
      visit: null,
    });
    expect(await identitiesOf(person)).toBe(0);
  }
  expect(await findProfile(world.services.db, "email", "nobody@example.com")).toBeNull();
});

test("an identity is its subject: it keeps its account when its address changes hands", async () => {
  const person = provider.person();
  const { account } = (await signOn(person)).visit;
  person.email = (await world.account({ withTotp: false })).email;
  expect((await signOn(person)).visit.account.id).toBe(account.id);
  const successor = provider.person({ email: account.email });
  expect(await signOn(successor)).toMatchObject({ landing: problem("taken"), visit: null });
  expect(await causeShownFor(account)).toBe("ssoTaken");
});

test("the same subject at another issuer is someone else", async () => {
  const [account, person] = [await world.account({ withTotp: false }), provider.person()];
  const data = {
    issuer: "https://id.example",
    subject: person.sub,
    accountId: account.id,
    createdAt: new Date(),
  };
  await world.services.db.identity.create({ data });
  expect((await signOn(person)).visit.account.email).toBe(person.email);
});

test("first sign-ins at the same instant make one account and one identity", async () => {
  const person = provider.person();
  const browsers = Array.from({ length: 4 }, () => world.browser());
  const answers = await Promise.all(browsers.map((browser) => answerFor(browser, person)));
  const landings = await Promise.all(browsers.map((browser, index) => finishSso(browser, answers[index])));
  expect(landings).toEqual(Array(4).fill("/dashboard"));
  expect(await identitiesOf(person)).toBe(1);
});

test("an answer is good only in the browser that asked, and only once", async () => {
  const [browser, other] = [world.browser(), world.browser()];
  const answer = await answerFor(browser, provider.person());
  await beginSso(other, "/");
  expect(await finishSso(other, answer)).toBe(problem("expired"));
  expect(await finishSso(world.browser(), answer)).toBe(problem("expired"));

  const copy = world.browser({ jar: new Map(browser.jar) });
  expect(await finishSso(browser, answer)).toBe("/dashboard");
  expect(await finishSso(copy, answer)).toBe(problem("expired"));
  expect([await currentVisit(other), await currentVisit(copy)]).toEqual([null, null]);
  expect(await finishSso(browser, answer), "Back leads on").toBe("/verify-mfa");
});

test("a code from another sign-in fails PKCE, and such failures are throttled", async () => {
  const browser = world.browser();
  const foreign = await answerFor(world.browser(), provider.person());
  foreign.set("state", new URL(await beginSso(browser)).searchParams.get("state"));
  for (const name of ["expired", "expired", "throttled"]) {
    expect(await finishSso(browser, foreign)).toBe(problem(name));
  }
  expect(await beginSso(browser)).toBe(problem("throttled"));
  expect(await currentVisit(browser)).toBeNull();
});

test("a token with another nonce, or an answer from another issuer, is refused", async () => {
  const browser = world.browser();
  const url = new URL(await beginSso(browser));
  url.searchParams.set("nonce", "another");
  const person = provider.person();
  expect(await finishSso(browser, await visitProvider(url, { user: person.sub }))).toBe(
    problem("unavailable"),
  );

  const answer = await answerFor(browser, person);
  answer.set("iss", "https://id.example");
  expect(await finishSso(browser, answer)).toBe(problem("unavailable"));
  expect(await identitiesOf(person)).toBe(0);
});

test("each tab keeps its own destination, which is always on this site", async () => {
  const [browser, person] = [world.browser(), provider.person()];
  const first = await answerFor(browser, person, "/articles/first");
  await beginSso(browser, "/articles/second");
  expect(await finishSso(browser, first)).toBe("/articles/first");
  expect((await signOn(person, { returnTo: "//elsewhere.example" })).landing).toBe("/dashboard");
});

test("a refusal, a dawdle and an outage each say so and keep the destination", async () => {
  const [browser, person] = [world.browser(), provider.person()];
  const page = (name) => `/sign-in/sso?returnTo=%2Fnewsroom&problem=${name}`;
  const refused = await visitProvider(await beginSso(browser, "/newsroom"), { refuse: "1" });
  expect(await finishSso(browser, refused)).toBe(page("denied"));

  const answer = await answerFor(browser, person, "/newsroom");
  provider.mode = "down";
  expect(await beginSso(browser, "/newsroom")).toBe(page("unavailable"));
  expect(await finishSso(browser, answer)).toBe(page("unavailable"));
  provider.mode = "hang";
  const impatient = { ...browser, config: { ...browser.config, DELIVERY_TIMEOUT_SECONDS: 0.05 } };
  expect(await beginSso(impatient, "/newsroom")).toBe(page("unavailable"));

  provider.mode = "up";
  world.advance(601);
  expect(await finishSso(browser, answer)).toBe(page("expired"));
  expect(await currentVisit(browser)).toBeNull();
  expect(world.logs.join()).not.toMatch(new RegExp(`${answer.get("code")}|@example.com`));
});

test("a reader with neither password nor factor steps up by signing in again", async () => {
  const person = provider.person();
  const { browser } = await signOn(person);
  world.advance(301);
  for (const action of ["change-password", "change-factors"]) {
    await beginStepUp(browser, { action });
    expect(await detourOf(browser)).toBe("/sign-in/confirm");
  }
  expect(lacks(browser, (await signOn(person, { browser })).visit, "change-factors")).toBeNull();

  const withPassword = await world.partial(await world.account({ withTotp: false }));
  await beginStepUp(withPassword, { action: "change-password" });
  expect(await detourOf(withPassword)).toBeNull();
});

test("a sign-on from the provider's old session is no fresh proof", async () => {
  const browser = world.browser();
  const login = { user: provider.person().sub, secondsAgo: 3600 };
  await finishSso(browser, await visitProvider(await beginSso(browser), login));
  expect(lacks(browser, await currentVisit(browser), "change-factors")).toBe("step-up");
});

test("a provider may take the secret in the body, and put the address in the ID token", async () => {
  provider.register(SITE, { authMethod: "client_secret_post", claimsInIdToken: true });
  const person = provider.person();
  expect((await signOn(person)).visit.account.email).toBe(person.email);
});
