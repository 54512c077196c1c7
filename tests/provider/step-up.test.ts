import { expect, test } from "vitest";
import { findProfile } from "#lib/accounts/profile";
import { cancel } from "#lib/mfa/pipeline/cancel";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { openSession } from "#lib/mfa/pipeline/open-session";
import { verify } from "#lib/mfa/pipeline/verify";
import { VERIFICATION_PARAM } from "#lib/model/paths";
import { askingSite } from "#lib/provider/way-back";
import { currentVisit } from "#lib/session/load";
import { withVerificationId } from "#lib/session/verifications";
import { passStepUp } from "#lib/sign-in/sso/pass-step-up";
import { accountWithEveryFactor, ANSWERS, sentCode } from "../support/factors.ts";
import { errorAt } from "../support/relying-party.ts";
import { returnToIn, useProvider } from "./stage.ts";

const { world, origin, goTo, enter, site: connect } = await useProvider();

const UNMET = "unmet_authentication_requirements";
const STRONG = "urn:presspass:strong";
const essential = (value) => ({ claims: JSON.stringify({ id_token: { acr: { essential: true, value } } }) });
const seconds = () => world.now() / 1000;

/** Follows a request to its step-up. `tab` is the browser on that screen. */
async function reachStepUp(browser, site, params) {
  const asked = await site.ask(params);
  const screen = new URL(await goTo(browser, asked.href), origin);
  expect(screen.pathname).toBe("/verify-mfa");
  world.advance(1);
  const tab = withVerificationId(browser, screen.searchParams.get(VERIFICATION_PARAM));
  const pass = async (factorType, answer) => {
    const { redirectTo } = await verify(tab, { factorType, answer });
    world.advance(2);
    return (await asked.redeem(await goTo(browser, redirectTo))).claims();
  };
  return { tab, pass, asked };
}

async function trusted(account) {
  const first = await world.partial(account);
  await verify(first, { factorType: "TOTP", answer: world.code(account), rememberDevice: true });
  world.advance(3600);
  return world.partial(account, { jar: first.jar });
}

test.each([
  "urn:presspass:none",
  "urn:presspass:basic",
  STRONG,
  "https://refeds.org/profile/mfa",
  "http://schemas.openid.net/pape/policies/2007/06/multi-factor",
])("a strong session passes for %s, and the token carries that very value", async (acr) => {
  const [browser, site] = [await world.verified(await world.account()), await connect()];
  for (const params of [{ acr_values: `urn:other:gold ${acr}` }, essential(acr)]) {
    expect((await enter(browser, site, params)).claims().acr).toBe(acr);
  }
});

test.each([
  ["acr_values", { acr_values: STRONG }, {}],
  ["an essential acr", { ...essential(STRONG), acr_values: "urn:presspass:none" }, {}],
  ["the client's least level", {}, { leastLevel: "strong" }],
])("a trusted device is basic, and steps up for %s", async (_name, params, registered) => {
  const account = await world.account();
  const browser = await trusted(account);
  const asTrusted = { acr: "urn:presspass:basic", amr: ["pwd"], auth_time: seconds() };
  world.advance(60);
  expect((await enter(browser, await connect())).claims()).toMatchObject(asTrusted);

  const { pass } = await reachStepUp(browser, await connect(registered), params);
  const steppedUp = { acr: STRONG, amr: ["pwd", "otp", "mfa"], auth_time: seconds() };
  expect(await pass("TOTP", world.code(account))).toMatchObject(steppedUp);
});

test("asking for less does not get under the client's least level or role", async () => {
  const [cms, account] = [
    await connect({ leastRole: "editor", leastLevel: "strong" }),
    await world.account(),
  ];
  const less = { acr_values: "urn:presspass:none", least_role: "reader" };
  expect(errorAt(await goTo(await world.verified(account), (await cms.ask(less)).href))).toBe(
    "access_denied",
  );
  await reachStepUp(await trusted(await world.account({ role: "editor" })), cms, less);
});

test.each([{ max_age: "59" }, { max_age: "1" }, { max_age: "0" }, { prompt: "login" }])(
  "%o refuses a verification of a minute ago, and takes the one that it asked for",
  async (params) => {
    const [account, site] = [await world.account(), await connect()];
    const browser = await world.verified(account);
    const before = seconds();
    world.advance(60);
    expect((await enter(browser, site, { max_age: "61" })).claims().auth_time).toBe(before);
    const { pass } = await reachStepUp(browser, site, params);
    expect((await pass("TOTP", world.code(account))).auth_time).toBe(before + 61);
    await reachStepUp(browser, site, { prompt: "login" });
  },
);

test("the way back buys nothing if no verification was made, if its time is edited, or if it is old", async () => {
  const [account, site] = [await world.account(), await connect()];
  const browser = await world.verified(account);
  world.advance(30);
  const returnTo = returnToIn(await goTo(world.browser(), (await site.ask({ prompt: "login" })).href));
  expect(await goTo(browser, returnTo)).toMatch("/verify-mfa");
  expect(await goTo(browser, returnTo.replace(/asked=\d+/, "asked=1"))).toMatch("/verify-mfa");
  const later = await world.verified(account);
  expect(await goTo(later, returnTo)).toMatch("code=");
  world.advance(300);
  expect(await goTo(later, returnTo)).toMatch("/verify-mfa");
});

test("a reader with no factor gives the password again", async () => {
  const account = await world.account({ withTotp: false });
  const browser = await world.partial(account);
  world.advance(60);
  const { pass } = await reachStepUp(browser, await connect(), { prompt: "login" });
  const expected = { acr: "urn:presspass:none", amr: ["pwd"], auth_time: seconds() };
  expect(await pass("PASSWORD", account.password)).toMatchObject(expected);
});

test("a reader with only single sign-on signs on again, and no password is claimed", async () => {
  const { id } = await world.account({ withTotp: false });
  await world.services.db.account.update({ where: { id }, data: { passwordHash: null } });
  const { account } = await findProfile(world.services.db, "id", id);
  const browser = world.browser();
  await openSession(browser, account, { via: "sso", returnTo: "/" });
  world.advance(60);
  const { tab, asked } = await reachStepUp(browser, await connect(), { prompt: "login" });
  const { redirectTo } = await passStepUp(tab, account, { ageSeconds: 0 });
  const tokens = await asked.redeem(await goTo(browser, redirectTo));
  expect(tokens.claims()).toMatchObject({ amr: ["fed"], auth_time: seconds() });
});

test("a step-up, here or by signing on again elsewhere, ends no site's tokens", async () => {
  const [account, site] = [await world.account(), await connect()];
  const browser = await world.verified(account);
  const tokens = await enter(browser, site);
  world.advance(30);
  await (await reachStepUp(browser, await connect(), { prompt: "login" })).pass("TOTP", world.code(account));
  await site.refresh(tokens);

  const signedOn = await world.partial(await world.account({ withTotp: false }));
  const before = await enter(signedOn, site);
  await openSession(signedOn, (await currentVisit(signedOn)).account, { via: "sso", returnTo: "/" });
  await site.refresh(before);
  expect((await enter(signedOn, site)).claims()).toMatchObject({ sid: before.claims().sid, amr: ["fed"] });
});

test("phr takes a security key and nothing else", async () => {
  const account = await accountWithEveryFactor(world);
  const { tab, pass } = await reachStepUp(await world.verified(account), await connect(), {
    acr_values: "phr",
  });
  expect((await currentStep(tab)).offers.map(({ factorType }) => factorType)).toEqual(["WEBAUTHN"]);
  const byCode = await verify(tab, { factorType: "TOTP", answer: world.code(account, 30) });
  expect(byCode.outcome).toBe("FACTOR_UNAVAILABLE");
  const claims = await pass("WEBAUTHN", await ANSWERS.WEBAUTHN.right(world, account, tab));
  expect(claims).toMatchObject({ acr: "phr", amr: ["pwd", "pop", "mfa"] });
});

test("tokens that vouch for a fresh verification end with its 5 minutes", async () => {
  const [browser, site] = [await world.verified(await world.account()), await connect()];
  const fresh = { acr_values: "urn:presspass:fresh" };
  world.advance(200);
  const tokens = await site.refresh(await enter(browser, site, fresh));
  expect([tokens.expires_in, tokens.claims().exp - tokens.claims().iat]).toEqual([100, 100]);
  world.advance(100);
  await expect(site.refresh(tokens)).rejects.toMatchObject({ error: "invalid_grant" });
  await reachStepUp(browser, site, fresh);
});

test("failures count against the account, and cancelling tells the client and keeps the session", async () => {
  const [account, site] = [await world.account(), await connect()];
  const browser = await world.verified(account);
  for (const attemptsLeft of [4, 3]) {
    const { tab } = await reachStepUp(browser, site, { prompt: "login" });
    const answer = world.wrongCode(account);
    expect(await verify(tab, { factorType: "TOTP", answer })).toMatchObject({ attemptsLeft });
    expect(errorAt(await goTo(browser, (await cancel(tab)).redirectTo))).toBe(UNMET);
  }
  await enter(browser, site);
});

test("whoever lacks the factor is led to set it up; back without it, they are sent on with a refusal", async () => {
  const site = await connect();
  const byMail = await world.partial(await world.account({ withTotp: false, also: [{ type: "EMAIL" }] }));
  await verify(byMail, { factorType: "EMAIL", answer: await sentCode(world, byMail, "EMAIL") });
  expect((await enter(byMail, site)).claims()).toMatchObject({
    acr: "urn:presspass:basic",
    amr: ["pwd", "email"],
  });

  const cases = [
    [byMail, essential(STRONG), "strong"],
    [await world.verified(await world.account()), { acr_values: "phr" }, "key"],
    [await world.partial(await world.account({ role: "editor", withTotp: false })), {}, "none"],
  ];
  for (const [browser, params, need] of cases) {
    const page = await goTo(browser, (await site.ask(params)).href);
    expect(page).toMatch(/^\/account\/security\?/);
    const asking = await askingSite(browser, returnToIn(page));
    expect(asking.need).toBe(need);
    for (const way of [returnToIn(page), asking.declineTo])
      expect(errorAt(await goTo(browser, way))).toBe(UNMET);
    const silent = await site.ask({ ...params, prompt: "none" });
    expect(errorAt(await goTo(browser, silent.href))).toBe("interaction_required");
  }
});

test("prompt=none opens no step-up, and declining to sign in tells the client", async () => {
  const [account, site] = [await world.account(), await connect()];
  const { href } = await site.ask({ prompt: "none", acr_values: STRONG });
  expect(errorAt(await goTo(await trusted(account), href))).toBe("login_required");
  expect(await world.outcomes(account)).not.toContain("STEP_UP_REQUIRED");

  const browser = world.browser();
  const { declineTo } = await askingSite(browser, returnToIn(await goTo(browser, (await site.ask()).href)));
  expect(errorAt(await goTo(browser, declineTo))).toBe("access_denied");
});
