import { describe, expect, test } from "vitest";
import { findEmailChanges, saveEmailChange } from "#lib/accounts/email-changes";
import { changeAccount } from "#lib/accounts/change";
import { insertFactor } from "#lib/accounts/factors";
import { findProfile } from "#lib/accounts/profile";
import { resetMfa } from "#lib/admin/manage";
import { removeFactor } from "#lib/enrolment/manage-factors";
import { runDueJobs } from "#lib/jobs/run";
import { reachOf } from "#lib/mfa/factors/key-traits";
import { verify } from "#lib/mfa/pipeline/verify";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { resetPassword } from "#lib/recovery/reset-password";
import { startRecovery } from "#lib/recovery/waiting";
import { moveTo, unlessTaken } from "#lib/self-service/email-change/move";
import { undoEmailChange } from "#lib/self-service/email-change/undo";
import { changePassword } from "#lib/self-service/change-password";
import { endOtherSessions } from "#lib/self-service/devices";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { askToMove, confirmMove, mailedToken, move, newAddress } from "../support/addresses.ts";
import { askToRecover, beginNewApp } from "../support/recovery.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();
const WEEK = 7 * 86_400;
const NEW_PASSWORD = "seven herons read the late edition";

const profileOf = ({ id }) => findProfile(world.services.db, "id", id);
const factorsOf = async (account) =>
  (await profileOf(account)).factors.map(({ type, status }) => `${type} ${status}`).sort();
const undo = (token, browser = world.browser()) => undoEmailChange(browser, token);
const notify = ({ id }) =>
  changeAccount(world.browser(), id, (change) => change.notify({ kind: "data-exported" }));

async function mailsTo(email, subject) {
  await runDueJobs(world.services);
  return world.sent.mail.filter((mail) => mail.to === email && subject.test(mail.subject));
}

/** Sets up an authenticator in this browser, and steps up with it. */
async function addApp(browser) {
  const app = await beginNewApp(world, browser);
  await app.confirm();
  world.advance(30);
  await beginStepUp(browser, { action: "change-email" });
  expect(await verify(browser, { factorType: "TOTP", answer: world.code(app) })).toMatchObject({
    outcome: "SUCCESS",
  });
  return app;
}

async function settledReader() {
  const account = await world.account();
  world.advance(WEEK);
  return account;
}

async function choosePassword(account) {
  const token = await mailedToken(world, account.email, "/reset-password");
  await resetPassword(world.browser(), token, NEW_PASSWORD);
  return { ...account, password: NEW_PASSWORD };
}

describe("which changes can be undone", () => {
  test.each([
    [WEEK - 31, true],
    [WEEK - 30, false],
  ])("one that an app authorised %i and 30 seconds after it was added: %s", async (age, canUndo) => {
    const account = await world.account();
    world.advance(age);
    const change = await move(world, await world.verified(account));
    const [letter] = await mailsTo(account.email, /was changed/);
    expect(change.undo !== undefined).toBe(canUndo);
    expect(letter.text).toContain(world.services.config.SUPPORT_CONTACT);
  });

  test("one that a new app authorised, though the account holds a settled one too", async () => {
    const account = await settledReader();
    const browser = await world.verified(account);
    await addApp(browser);
    expect((await move(world, browser)).undo).toBeDefined();
  });

  test("one whose app has settled only while the link waited, and the app is taken back", async () => {
    const account = await world.account();
    world.advance(WEEK - 3600);
    const browser = await world.verified(account);
    const token = await askToMove(world, browser, newAddress());
    world.advance(7200);
    await confirmMove(browser, token);
    await undo(await mailedToken(world, account.email, "/undo"));
    expect(await factorsOf(account)).toEqual(["TOTP suspended"]);
  });

  test("an earlier one, after a later change that is final", async () => {
    const account = await world.account();
    world.advance(WEEK - 3600);
    const first = await move(world, await world.verified(account));
    world.advance(7200);
    const second = await move(world, await world.verified({ ...account, email: first.to }));
    expect(second.undo).toBeUndefined();
    expect(await mailsTo(account.email, /was changed/)).toHaveLength(2);
    await undo(first.undo);
    expect((await profileOf(account)).account.email).toBe(account.email);
  });
});

describe("an intruder who adds an app and then changes the address", () => {
  test("loses it to an undo in the owner's browser, though they changed the password too", async () => {
    const account = await world.account({ withTotp: false });
    const [owner, intruder] = [await world.partial(account), await world.partial(account)];
    await addApp(intruder);
    const change = await move(world, intruder);
    await changePassword(intruder, await currentVisit(intruder), "the intruder's own password");
    expect(await undo(change.undo, owner)).toBe("undone");
    expect(await factorsOf(account)).toEqual([]);
    expect(await signIn(owner, await choosePassword(account))).toMatchObject({ outcome: "SUCCESS" });
  });

  test("has it suspended by an undo elsewhere, and the owner's settled app and codes still work", async () => {
    const account = await settledReader();
    const intruder = await world.verified(account);
    const app = await addApp(intruder);
    expect(await undo((await move(world, intruder)).undo)).toBe("undone-shut");
    expect(await factorsOf(account)).toEqual(["RECOVERY_CODE active", "TOTP active", "TOTP suspended"]);
    const reset = await choosePassword(account);
    expect(await world.session(await world.verified({ ...reset, ...app }))).toMatchObject({
      state: "partial",
    });
    expect(await world.session(await world.verified(reset))).toMatchObject({ mfaLevel: "strong" });
  });
});

test("an identity that was linked just before the change is unlinked, and a settled one is kept", async () => {
  const { db } = world.services;
  const account = await world.account({ withTotp: false });
  const accountId = account.id;
  const link = (issuer) =>
    db.identity.create({ data: { issuer, subject: accountId, accountId, createdAt: new Date(world.now()) } });
  await link("the owner's");
  world.advance(WEEK);
  await link("the intruder's");
  await undo((await move(world, await world.partial(account))).undo);
  expect(await db.identity.findMany({ where: { accountId } })).toMatchObject([{ issuer: "the owner's" }]);
});

describe("a thief with the phone and the old mailbox", () => {
  const removeOldApp = async (owner, account) =>
    removeFactor(
      owner,
      account.id,
      (await profileOf(account)).factors.find(({ type }) => type === "TOTP").id,
    );

  test("gets no undo when the owner moves first, with a settled backup code", async () => {
    const account = await settledReader();
    const owner = await world.partial(account);
    await verify(owner, { factorType: "RECOVERY_CODE", answer: account.recoveryCodes[0] });
    expect((await move(world, owner)).undo).toBeUndefined();
  });

  test.each(["before", "after"])(
    "gets no further when the owner removes the lost app %s moving",
    async (when) => {
      const account = await settledReader();
      const [phone, owner] = [await world.verified(account), await world.verified(account)];
      await addApp(owner);
      if (when === "before") await removeOldApp(owner, account);
      const change = await move(world, owner);
      if (when === "after") await removeOldApp(owner, account);

      expect(await undo(change.undo, phone)).toBe("undone-shut");
      const stolen = await choosePassword(account);
      expect(await signIn(phone, stolen)).toMatchObject({ outcome: "MFA_REQUIRED" });
      expect(await askToRecover(phone, stolen)).toEqual({ outcome: "REFUSED", reason: "reset-password" });
      expect(await mailsTo(change.to, /undone|was reset/)).toHaveLength(2);
    },
  );

  test("nor when an owner who had no factor has ended all sessions, added an app and moved", async () => {
    const account = await world.account({ withTotp: false });
    const [phone, owner] = [await world.partial(account), await world.partial(account)];
    await endOtherSessions(owner, await currentVisit(owner));
    await addApp(owner);
    expect(await undo((await move(world, owner)).undo, phone)).toBe("undone-shut");
    expect(await signIn(phone, await choosePassword(account))).toMatchObject({ outcome: "MFA_REQUIRED" });
  });

  test("nor when an admin has reset the lost app", async () => {
    const account = await settledReader();
    const phone = await world.verified(account);
    await resetMfa(world.browser(), (await profileOf(account)).account, "command");
    const owner = await world.partial(account);
    await addApp(owner);
    expect(await undo((await move(world, owner)).undo, phone)).toBe("undone-shut");
  });
});

describe("both addresses", () => {
  test("get every notice while the change can be undone, and for as long after an undo", async () => {
    const account = await world.account({ withTotp: false });
    const change = await move(world, await world.partial(account));
    const counts = [];
    for (const step of [
      () => {},
      () => undo(change.undo),
      () => world.advance(WEEK - 1),
      () => world.advance(1),
    ]) {
      await step();
      await notify(account);
      counts.push([
        (await mailsTo(account.email, /downloaded/)).length,
        (await mailsTo(change.to, /downloaded/)).length,
      ]);
    }
    expect(counts).toEqual([
      [1, 1],
      [2, 2],
      [3, 3],
      [4, 3],
    ]);
  });

  test("get a notice that was still queued when the change was undone", async () => {
    const account = await world.account({ withTotp: false });
    const change = await move(world, await world.partial(account));
    await notify(account);
    await undo(change.undo);
    for (const email of [account.email, change.to])
      expect(await mailsTo(email, /downloaded/)).toHaveLength(1);
  });

  test("hear of a recovery, but only the present one gets the link that starts it", async () => {
    const account = await world.account();
    const moved = { ...account, email: (await move(world, await world.verified(account))).to };
    const browser = world.browser();
    await askToRecover(browser, moved);
    await startRecovery(browser, await mailedToken(world, moved.email, "/recover/start"));
    const texts = (await mailsTo(account.email, /recover/)).map(({ text }) => text);
    expect(texts).toEqual([
      expect.not.stringContaining("token="),
      expect.stringContaining("/recover/cancel"),
    ]);
  });

  test("are mailed once each, when one of them fails for a while", async () => {
    const account = await world.account({ withTotp: false });
    const { to } = await move(world, await world.partial(account));
    const { senders } = world.services;
    const mail = (each) => (each.to === to ? "failed" : senders.mail(each));
    await notify(account);
    await runDueJobs({ ...world.services, senders: { ...senders, mail } });
    for (const email of [account.email, to]) expect(await mailsTo(email, /downloaded/)).toHaveLength(1);
  });

  test("are not both told after a final change", async () => {
    const account = await settledReader();
    await move(world, await world.verified(account));
    await notify(account);
    expect(await mailsTo(account.email, /downloaded/)).toEqual([]);
  });
});

test("a change that release 0.2.0 confirmed is undone as its mail promised", async () => {
  const passkey = { type: "WEBAUTHN", data: { verifiesUser: true } };
  const account = await world.account({ also: [passkey] });
  const change = await move(world, await world.verified(account));
  const { db, keys } = world.services;
  const [stored] = await findEmailChanges(world.services, db, { accountId: account.id });
  const factorIds = (await profileOf(account)).factors.map(({ id }) => id);
  await saveEmailChange(keys, db, {
    ...stored,
    before: { ...stored.before, factorIds, strongFactorIds: undefined },
  });
  await changeAccount(world.browser(), account.id, (each) => insertFactor(world.services, each, passkey));

  expect(await undo(change.undo)).toBe("undone");
  expect(await factorsOf(account)).toEqual(["RECOVERY_CODE active", "TOTP active", "WEBAUTHN active"]);
  expect(reachOf((await profileOf(account)).factors.find(({ type }) => type === "WEBAUTHN").data)).toBe(
    "untried",
  );
});

test("only a taken address is reported as taken, and any other fault is thrown", async () => {
  const [account, other, browser] = [await world.account(), await world.account(), world.browser()];
  const moveThen = (next) =>
    unlessTaken(browser, account.id, (change) => moveTo(browser, change, other.email).then(next));
  expect(await moveThen(() => "moved")).toBe("taken");
  await expect(moveThen(() => Promise.reject(new Error("a fault")))).rejects.toThrow("a fault");
});
