import { describe, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { findProfile } from "#lib/accounts/profile";
import { cancel } from "#lib/mfa/pipeline/cancel";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { openSession } from "#lib/mfa/pipeline/open-session";
import { verify } from "#lib/mfa/pipeline/verify";
import { lacks } from "#lib/mfa/step-up/access";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { signInPath } from "#lib/model/paths";
import { ACTION_NAMES } from "#lib/model/sensitive-actions";
import { createKeys } from "#lib/platform/keys";
import { readSessionCookie, writeSessionCookie } from "#lib/session/cookies";
import { currentVisit, snapshotById } from "#lib/session/load";
import { signOut } from "#lib/session/sign-out";
import { signIn } from "#lib/sign-in/password";
import { handleOnce } from "#lib/web/receipts";
import { ADDRESSES, USER_AGENTS } from "../support/accounts.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();
const [HOUR, DAY] = [3600, 86_400];
const giveCode = (browser, account, more) =>
  verify(browser, { factorType: "TOTP", answer: world.code(account), ...more });
const stateOf = async (browser) => (await world.session(browser))?.state ?? "anonymous";

async function stateAfter(seconds, browser) {
  world.advance(seconds);
  return stateOf(browser);
}

describe("lifetimes", () => {
  test("a partial session is discarded after 10 minutes, with the reason and the destination", async () => {
    const account = await world.account();
    const browser = await world.partial({ ...account, returnTo: "/newsroom" });
    expect([await stateAfter(600, browser), await stateAfter(1, browser)]).toEqual(["partial", "anonymous"]);

    expect(await giveCode(browser, account)).toEqual({
      outcome: "SESSION_STALE",
      redirectTo: "/sign-in?reason=expired&returnTo=%2Fnewsroom",
    });
    expect(browser.jar.has("session")).toBe(false);
    expect(await world.services.db.session.count({ where: { accountId: account.id } })).toBe(0);
    expect((await giveCode(await world.partial(account), account)).outcome).toBe("SUCCESS");
  });

  test("a reader's session lasts 30 days, idle or not, and a step-up does not lengthen it", async () => {
    const account = await world.account();
    const browser = await world.verified(account);
    world.advance(30 * DAY);
    await beginStepUp(browser, { action: "change-password" });
    expect((await giveCode(browser, account)).outcome).toBe("SUCCESS");
    expect(await stateAfter(1, browser)).toBe("anonymous");
  });

  test.each(["editor", "admin"])("an %s's session ends after an idle hour, or 24 busy ones", async (role) => {
    const account = await world.account({ role });
    const idle = await world.verified(account);
    expect(await stateAfter(HOUR + 1, idle)).toBe("anonymous");
    expect(await beginStepUp(idle, { action: "view-subscribers" })).toEqual({ outcome: "FORBIDDEN" });

    const busy = await world.verified(account);
    for (let hour = 0; hour < 24; hour++) expect(await stateAfter(HOUR, busy)).toBe("full");
    expect(await stateAfter(1, busy)).toBe("anonymous");
  });

  test("a reader made editor does not keep a reader's session", async () => {
    const account = await world.account();
    const browser = await world.verified(account);
    expect(await stateAfter(2 * DAY, browser)).toBe("full");
    await changeAccount(browser, account.id, ({ update }) => update({ role: "editor" }));
    expect(await stateOf(browser)).toBe("anonymous");
  });

  test.each([
    ["signing out", "verified", signOut],
    ["cancelling", "partial", cancel],
    ["signing in again", "verified", signIn],
  ])(
    "%s ends the session in the database, so a copy of the cookie is worthless",
    async (_name, from, end) => {
      const account = await world.account();
      const browser = await world[from](account);
      const copy = world.copyOf(browser);
      await end(browser, account);
      expect(await stateOf(copy)).toBe("anonymous");
    },
  );
});

describe("the cookie", () => {
  test("does not decide: a partial session opens nothing though it says full, nor does a wrong token", async () => {
    const browser = await world.partial(await world.account({ role: "admin" }));
    const cookie = await readSessionCookie(browser);
    await writeSessionCookie(browser, { ...cookie, state: "full" }, 60);
    const visit = await currentVisit(browser);
    for (const access of ["signed-in", "own-security", ...ACTION_NAMES])
      expect(lacks(browser, visit, access)).toBe("second-factor");

    await writeSessionCookie(browser, { ...cookie, token: "another" }, 60);
    expect(await stateOf(browser)).toBe("anonymous");
  });

  test("is as good as none when damaged", async () => {
    const account = await world.account();
    const sealed = (await world.partial(account)).jar.get("session");
    for (const damaged of [
      "rubbish",
      "Fe26.2*1*****",
      sealed.slice(0, -20),
      sealed.replace(/\*[\w-]{80}/, `*${"A".repeat(80)}`),
    ]) {
      const browser = world.browser({ jar: new Map([["session", damaged]]) });
      expect((await giveCode(browser, account)).outcome).toBe("SESSION_STALE");
    }
  });

  test("gets no free guess by sending one form again with other codes", async () => {
    const account = await world.account();
    const browser = await world.partial(account);
    const guess = (answer) =>
      handleOnce(browser, { _key: "one form".repeat(4), answer }, (ctx) =>
        verify(ctx, { factorType: "RECOVERY_CODE", answer }),
      );
    const left = [];
    for (const letter of "ACAD") left.push((await guess(letter.repeat(16))).attemptsLeft);
    expect(left).toEqual([4, 3, 4, 2]);
  });

  test("from before a verification is told of the success for a minute, and has no other power", async () => {
    const account = await world.account();
    const browser = await world.partial({ ...account, returnTo: "/account/security" });
    const duplicate = world.copyOf(browser);
    const cookies = new Map(duplicate.jar);
    const success = await giveCode(browser, account);
    const events = await world.events(account);

    expect(await giveCode(duplicate, account)).toEqual(success);
    expect(await currentStep(duplicate), "a browser whose new cookie was lost is told why").toEqual({
      step: "stale",
      redirectTo: signInPath("/account/security", "interrupted"),
    });
    world.advance(60);
    expect((await giveCode(duplicate, account)).outcome).toBe("SESSION_STALE");
    await cancel(duplicate);
    expect(duplicate.jar).toEqual(cookies);

    await signOut(world.copyOf(duplicate));
    await signIn(world.copyOf(duplicate), await world.account());
    expect([await stateOf(duplicate), await stateOf(browser)]).toEqual(["anonymous", "full"]);
    expect(await world.events(account)).toEqual(events);
  });
});

test("with no verification open and none just passed, an answer is neither judged nor called a success", async () => {
  const account = await world.account();
  const verified = await world.verified(account);
  world.advance(60);
  for (const browser of [verified, await world.partial(await world.account({ withTotp: false }))]) {
    expect(await giveCode(browser, account)).toEqual({ outcome: "FACTOR_UNAVAILABLE" });
    expect(await stateOf(browser)).toBe("full");
  }
});

test("a password that was changed while it was being checked opens no session", async () => {
  const { id } = await world.account({ withTotp: false });
  const browser = world.browser();
  const { account: checked } = await findProfile(browser.db, "id", id);
  await changeAccount(browser, id, ({ update }) => update({ passwordHash: "another" }));
  expect(await openSession(browser, checked, { via: "password" })).toEqual({
    outcome: "INVALID_CREDENTIALS",
  });
  expect(await stateOf(browser)).toBe("anonymous");
});

describe("a trusted device", () => {
  const outcomeOf = async (browser, account) => (await signIn(browser, account)).outcome;

  async function trusted(browser = world.browser({ ip: ADDRESSES.london })) {
    const account = await world.account({ role: "editor" });
    await signIn(browser, account);
    await giveCode(browser, account, { rememberDevice: true });
    return { account, browser };
  }

  test("skips MFA for 30 days at level basic, and never satisfies a step-up", async () => {
    const { account, browser } = await trusted();
    world.advance(30 * DAY - 1);
    expect(await signIn(browser, account)).toMatchObject({ outcome: "SUCCESS", mfaLevel: "basic" });
    const visit = await currentVisit(browser);
    for (const action of ACTION_NAMES) expect(["step-up", "role"]).toContain(lacks(browser, visit, action));
    world.advance(1);
    expect(await outcomeOf(browser, account)).toBe("MFA_REQUIRED");
  });

  test("is trusted only where that was asked for, account by account", async () => {
    const { account, browser } = await trusted();
    const second = await trusted(browser);
    const untrusting = await world.account();
    await world.verified(untrusting, { jar: browser.jar });
    expect(await outcomeOf(browser, untrusting)).toBe("MFA_REQUIRED");
    for (const each of [account, second.account]) expect(await outcomeOf(browser, each)).toBe("SUCCESS");
  });

  test.each([
    ["after impossible travel", { ip: ADDRESSES.sydney }],
    ["in another browser", { userAgent: USER_AGENTS.firefox }],
  ])("does not count %s", async (_name, change) => {
    const { account, browser } = await trusted();
    expect(await outcomeOf(world.copyOf(browser, change), account)).toBe("MFA_REQUIRED");
  });

  test("is no way round a lockout", async () => {
    const { account, browser } = await trusted();
    const guesser = await world.partial(account);
    for (let time = 0; time < 5; time++)
      await giveCode(guesser, account, { answer: world.wrongCode(account) });
    expect(await outcomeOf(browser, account)).toBe("MFA_REQUIRED");
  });

  test("ends on a recovery, which earns no trust itself", async () => {
    const { account, browser } = await trusted();
    const recovering = await world.partial(account);
    await giveCode(recovering, account, { answer: account.recoveryCodes[0], rememberDevice: true });
    for (const each of [browser, recovering]) expect(await outcomeOf(each, account)).toBe("MFA_REQUIRED");
  });
});

test("sessions read in one round trip each get their own answer, whatever the others ask for", async () => {
  const browsers = [await world.partial(await world.account()), await world.verified(await world.account())];
  const [first, second] = await Promise.all(browsers.map(async (each) => (await readSessionCookie(each)).id));
  const asked = [second, "not an id", first, crypto.randomUUID(), second];
  const found = await Promise.all(asked.map((id) => snapshotById(browsers[0], id)));
  expect(found.map((each) => each?.session.id)).toEqual([second, undefined, first, undefined, second]);
});

test("a cookie that was altered, or sealed under other keys, is not read, even once the true one is known", async () => {
  const browser = await world.verified(await world.account());
  expect(await readSessionCookie({ ...browser, keys: createKeys(browser.keys, "other") })).toBeNull();
  const parts = browser.jar.get("session").split("*");
  browser.jar.set("session", parts.with(4, [...parts[4]].reverse().join("")).join("*"));
  expect(await readSessionCookie(browser)).toBeNull();
});
