import { describe, expect, test } from "vitest";
import { cancel } from "#lib/mfa/pipeline/cancel";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { verify } from "#lib/mfa/pipeline/verify";
import { authorise, lacks } from "#lib/mfa/step-up/access";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { ACTION_NAMES, SENSITIVE_ACTIONS } from "#lib/model/sensitive-actions";
import { currentVisit } from "#lib/session/load";
import { sentCode } from "../../support/factors.ts";
import { atOnce, tally } from "../../support/races.ts";
import { useWorld } from "../../support/world.ts";

const world = useWorld();
const lackOf = async (browser, action) => lacks(browser, await currentVisit(browser), action);
const SINGLE_USE = ACTION_NAMES.filter((action) => SENSITIVE_ACTIONS[action].singleUse);

async function stepUp(browser, account, action, more) {
  world.advance(30);
  await beginStepUp(browser, { action, ...more });
  return verify(browser, { factorType: "TOTP", answer: world.code(account) });
}

async function signedIn(options) {
  const account = await world.account(options);
  return { account, browser: await world.verified(account) };
}

describe("a page", () => {
  test("accepts a strong verification under 5 minutes old, and a step-up renews it under a new token", async () => {
    const { account, browser } = await signedIn({ role: "editor" });
    const action = "view-subscribers";
    world.advance(299);
    expect((await beginStepUp(browser, { action })).outcome).toBe("SUCCESS");
    world.advance(1);
    expect([await lackOf(browser, action), await lackOf(browser, "view-newsroom")]).toEqual([
      "step-up",
      null,
    ]);

    const before = world.copyOf(browser);
    const result = await stepUp(browser, account, action, { returnTo: "/newsroom/subscribers?page=2" });
    expect(result).toMatchObject({ outcome: "SUCCESS", redirectTo: "/newsroom/subscribers?page=2" });
    expect([await lackOf(browser, action), await lackOf(before, action)]).toEqual([null, "sign-in"]);
  });

  test("cannot be stepped up to with no session, a partial one or the wrong role", async () => {
    const editor = await world.account({ role: "editor" });
    for (const browser of [world.browser(), await world.partial(editor), (await signedIn()).browser]) {
      expect(await beginStepUp(browser, { action: "view-subscribers" })).toEqual({ outcome: "FORBIDDEN" });
    }
  });
});

describe("a grant", () => {
  test.each(SINGLE_USE)("for %s is not given by signing in, and opens no other action", async (action) => {
    const { account, browser } = await signedIn({ role: "admin" });
    const opened = async () => {
      const lacking = await Promise.all(SINGLE_USE.map((each) => lackOf(browser, each)));
      return SINGLE_USE.filter((_, index) => lacking[index] !== "step-up");
    };
    expect(await opened()).toEqual([]);
    await stepUp(browser, account, action);
    expect(await opened()).toEqual([action]);
    world.advance(300);
    expect(await opened()).toEqual([]);
  });

  test("is spent once by 20 requests at once, and belongs to its session", async () => {
    const { account, browser } = await signedIn();
    const other = await world.verified(account);
    await stepUp(browser, account, "change-password");
    const visit = await currentVisit(browser);

    expect(await lackOf(other, "change-password")).toBe("step-up");
    expect(tally(await atOnce(20, () => authorise(browser, visit, "change-password")))).toEqual({
      null: 1,
      "step-up": 19,
    });
    expect(await lackOf(browser, "change-password")).toBe("step-up");
  });

  test.each([
    ["abandoned", cancel],
    ["left to go stale", async () => world.advance(601)],
  ])("is not given by a step-up that was %s, which keeps the session", async (_name, leave) => {
    const { account, browser } = await signedIn();
    await beginStepUp(browser, { action: "change-password" });
    await leave(browser);
    world.advance(30);
    await verify(browser, { factorType: "TOTP", answer: world.code(account) });
    expect(await lackOf(browser, "change-password")).toBe("step-up");
    expect((await currentStep(browser)).step).not.toBe("verifying");
  });
});

describe("a step-up answered too late", () => {
  const action = "change-password";

  async function lapsed() {
    const { account, browser } = await signedIn();
    await beginStepUp(browser, { action });
    world.advance(601);
    const answer = () => verify(browser, { factorType: "TOTP", answer: world.code(account) });
    const outcomes = (await atOnce(5, answer)).map(({ outcome }) => outcome);
    return { account, browser, outcomes };
  }

  test("is refused however often it is sent, and audited once", async () => {
    const { account, outcomes } = await lapsed();
    expect(tally(outcomes)).toEqual({ SESSION_STALE: 5 });
    expect((await world.events(account)).filter(({ outcome }) => outcome === "SESSION_STALE")).toHaveLength(
      1,
    );
  });

  test.each([
    ["the next", action, 0, true],
    ["one a minute later", action, 60, true],
    ["one an hour later", action, 3600, undefined],
    ["one for another action", "remove-factor", 0, undefined],
  ])("costs no attempt, and is named only by its successor: %s", async (_name, next, seconds, restarted) => {
    const { browser } = await lapsed();
    world.advance(seconds);
    await beginStepUp(browser, { action: next });
    const step = await currentStep(browser);
    expect([step.attemptsLeft, step.restarted]).toEqual([5, restarted]);
  });
});

describe("the level asked for", () => {
  async function byEmail(options) {
    const account = await world.account({ also: [{ type: "EMAIL" }], ...options });
    const browser = await world.partial(account);
    const result = await verify(browser, {
      factorType: "EMAIL",
      answer: await sentCode(world, browser, "EMAIL"),
    });
    return { browser, result };
  }

  test("is strong while the account holds a strong factor, so a basic session cannot add one of its own", async () => {
    const { browser } = await byEmail();
    expect(await beginStepUp(browser, { action: "change-factors" })).toEqual({
      outcome: "MFA_REQUIRED",
      factorTypes: ["TOTP", "RECOVERY_CODE"],
      verificationId: expect.any(String),
    });
    for (const factorType of ["EMAIL", "PASSWORD"]) {
      expect(await verify(browser, { factorType, answer: "123456" })).toEqual({
        outcome: "FACTOR_UNAVAILABLE",
      });
    }
  });

  test("is basic for a reader who has only e-mail", async () => {
    const { browser } = await byEmail({ withTotp: false });
    expect(await lackOf(browser, "change-factors")).toBeNull();
    expect((await beginStepUp(browser, { action: "change-password" })).factorTypes).toEqual(["EMAIL"]);
  });

  test("is the password for a reader who has nothing, under the same attempt count", async () => {
    const account = await world.account({ withTotp: false });
    const browser = await world.partial(account);
    const give = (answer) => verify(browser, { factorType: "PASSWORD", answer });
    expect((await beginStepUp(browser, { action: "change-password" })).factorTypes).toEqual(["PASSWORD"]);

    expect(await give("not the password")).toEqual({ outcome: "INVALID_CODE", attemptsLeft: 4 });
    expect(await give(account.password)).toMatchObject({ outcome: "SUCCESS", mfaLevel: "none" });
    expect(await lackOf(browser, "change-password")).toBeNull();
  });

  test("leaves staff with no strong factor nothing open but setting one up", async () => {
    const { browser, result } = await byEmail({ role: "admin", withTotp: false });
    expect(result.redirectTo).toBe("/account/security?returnTo=%2Fdashboard");
    for (const access of ["signed-in", ...ACTION_NAMES]) {
      expect(await lackOf(browser, access)).toBe(access === "change-factors" ? null : "set-up");
    }
  });
});
