import { describe, expect, test } from "vitest";
import { writeChanges } from "#lib/accounts/commit";
import { findProfile } from "#lib/accounts/profile";
import { giveConsent } from "#lib/admin/consent";
import { changeRole, endSessions, resetMfa, unlock } from "#lib/admin/manage";
import { waitsOf } from "#lib/admin/waits";
import { verify } from "#lib/mfa/pipeline/verify";
import { NO_ATTEMPTS } from "#lib/model/account";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { useWorld } from "../support/world.ts";
import { makeCrowd, numbered } from "./crowd.ts";

const world = useWorld({ MFA_MAX_ATTEMPTS: "2", THROTTLE_PASSWORD_FAILURES: "1" });
const BY = "an admin's id";

const profileOf = ({ id }) => findProfile(world.services.db, "id", id);
const act = async (action, account, ...rest) =>
  action(world.browser(), (await profileOf(account)).account, ...rest, BY);
const answer = (browser, code, rest = {}) => verify(browser, { factorType: "TOTP", answer: code, ...rest });
const lastEvent = async (account) => (await world.events(account)).at(-1);
const lastSubject = async (account) => (await world.mailTo(account)).at(-1).subject;

async function lockOut(account) {
  const browser = await world.partial(account);
  await answer(browser, world.wrongCode(account));
  expect(await answer(browser, world.wrongCode(account))).toMatchObject({ outcome: "LOCKOUT" });
  return browser;
}

async function trustedBrowser(account) {
  const browser = await world.partial(account);
  await answer(browser, world.code(account), { rememberDevice: true });
  return browser;
}

test("the search's indexes leave a verification's update of the account within its page", async () => {
  const [{ id }] = await makeCrowd(world.services, ["hot@example.com"]);
  const { account } = await profileOf({ id });
  await world.services.db.$transaction(async (tx) => {
    const hotUpdates = async () =>
      (await tx.$queryRaw`SELECT pg_stat_get_xact_tuples_hot_updated('accounts'::regclass)::int AS n`)[0].n;
    const before = await hotUpdates();
    await writeChanges(world.browser(), tx, account, { events: [{ outcome: "SUCCESS" }] });
    expect(await hotUpdates()).toBe(before + 1);
  });
});

describe("unlocking", () => {
  test("lets a right code in at once, and says who did it", async () => {
    const account = await world.account();
    const browser = await lockOut(account);
    await act(unlock, account);
    expect(await lastEvent(account)).toMatchObject({ outcome: "UNLOCKED", details: { by: BY } });
    expect(await lastSubject(account)).toBe("Your account was unlocked");
    expect(await answer(browser, world.code(account))).toMatchObject({ outcome: "SUCCESS" });
  });

  test("lifts the password waits of known and unknown browsers", async () => {
    const account = await world.account();
    const browsers = [await world.verified(account), world.browser()];
    const waits = async () =>
      (await waitsOf(world.services, await profileOf(account))).map(({ name }) => name);
    for (const browser of browsers) {
      await signIn(browser, { ...account, password: "wrong" });
      expect(await signIn(browser, account)).toMatchObject({ outcome: "THROTTLED" });
    }
    expect(await waits()).toEqual(["passwordWait"]);
    await act(unlock, account);
    expect(await waits()).toEqual([]);
    for (const browser of browsers)
      expect(await signIn(browser, account)).toMatchObject({ outcome: "MFA_REQUIRED" });
  });
});

test("a reset leaves no factor, session, trust, lock or bar, and touches nobody else", async () => {
  const [account, bystander] = [await world.account({ also: [{ type: "EMAIL" }] }), await world.account()];
  const [browser, other] = [await trustedBrowser(account), await trustedBrowser(bystander)];
  await lockOut(account);
  const { db } = world.services;
  await db.account.update({
    where: { id: account.id },
    data: { emailCodesBarred: true, preferredFactor: "TOTP" },
  });

  await act(resetMfa, account);
  expect(await profileOf(account)).toMatchObject({
    factors: [],
    account: { attempts: NO_ATTEMPTS, emailCodesBarred: false, preferredFactor: null },
  });
  expect(await db.session.count({ where: { accountId: account.id } })).toBe(0);
  expect(await lastEvent(account)).toMatchObject({ outcome: "MFA_RESET", details: { by: BY } });
  expect(await lastSubject(account)).toBe("Your two-step verification was reset");
  expect(await signIn(browser, account)).toMatchObject({ outcome: "SUCCESS", mfaLevel: "none" });
  expect((await currentVisit(other)).factors).toHaveLength(2);
});

test("ending sessions also ends trust and any set-up under way", async () => {
  const account = await world.account({ also: [{ type: "PUSH", setUpBy: crypto.randomUUID() }] });
  const browser = await trustedBrowser(account);
  await act(endSessions, account);
  expect(await currentVisit(browser)).toBeNull();
  expect((await profileOf(account)).factors.map(({ status }) => status)).toEqual(["active", "active"]);
  expect(await lastEvent(account)).toMatchObject({
    outcome: "SESSIONS_ENDED",
    details: { by: BY, count: 1 },
  });
  expect(await signIn(browser, account)).toMatchObject({ outcome: "MFA_REQUIRED" });
});

describe("changing a role", () => {
  test("makes the account sign in and verify again, even on a trusted device", async () => {
    const account = await world.account();
    const browser = await trustedBrowser(account);
    expect(await act(changeRole, account, "reader")).toBe("unchanged");
    expect(await currentVisit(browser)).not.toBeNull();

    expect(await act(changeRole, account, "editor")).toBe("changed");
    expect((await lastEvent(account)).details).toEqual({ by: BY, from: "reader", to: "editor" });
    expect(await lastSubject(account)).toBe("Your role was changed");
    expect(await currentVisit(browser)).toBeNull();
    expect(await signIn(browser, account)).toMatchObject({ outcome: "MFA_REQUIRED" });
  });

  test("leaves no session to a verification that races with it", async () => {
    const account = await world.account();
    const browser = await world.partial(account);
    await Promise.all([answer(browser, world.code(account)), act(changeRole, account, "editor")]);
    expect(await currentVisit(browser)).toBeNull();
  });

  test("keeps exactly one admin when all are demoted at once", async () => {
    const admins = await makeCrowd(world.services, numbered(8, "admins.example"), "admin");
    const results = await Promise.all(admins.map((admin) => act(changeRole, admin, "editor")));
    expect(results.toSorted()).toEqual([...Array(7).fill("changed"), "last-admin"]);
    expect(await world.services.db.account.count({ where: { role: "admin" } })).toBe(1);
  });
});

test("consent given from several tabs at once is audited once", async () => {
  const account = await world.account();
  const browser = await world.verified(account);
  const { session } = await currentVisit(browser);
  await Promise.all(Array.from({ length: 5 }, () => giveConsent(browser, session)));
  expect((await world.outcomes(account)).filter((outcome) => outcome === "ADMIN_CONSENT")).toHaveLength(1);
  expect((await currentVisit(browser)).session.consentAt).toEqual(new Date(world.now()));
});
