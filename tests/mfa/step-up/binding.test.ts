// An owner, and someone with a copy of all their cookies, act on one session.
import { describe, expect, test } from "vitest";
import { cancel } from "#lib/mfa/pipeline/cancel";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { ownPrompt, waitingPrompts } from "#lib/mfa/pipeline/push-prompts";
import { verify } from "#lib/mfa/pipeline/verify";
import { authorise } from "#lib/mfa/step-up/access";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { parkedFor } from "#lib/mfa/step-up/grants";
import { currentVisit } from "#lib/session/load";
import { newSignInTabId, withVerificationId, SIGN_IN_ID } from "#lib/session/verifications";
import { ADDRESSES, USER_AGENTS } from "../../support/accounts.ts";
import { accountWithEveryFactor, answerOnPhone } from "../../support/factors.ts";
import { tally } from "../../support/races.ts";
import { useWorld } from "../../support/world.ts";

const world = useWorld({ CAP_EVENTS_PER_ACCOUNT: "12" });

async function dueForStepUp(role = "reader") {
  const account = await accountWithEveryFactor(world, { role });
  const owner = await world.verified(account);
  world.advance(301);
  const answer = (tab, code = world.code(account)) => verify(tab, { factorType: "TOTP", answer: code });
  return { account, owner, answer };
}

/** The tab that a page or a form sends to a step-up's own URL. */
const tabFor = async (browser, request) =>
  withVerificationId(browser, (await beginStepUp(browser, { ...request, forTab: true })).verificationId);

const newPassword = (password) => ({
  action: "change-password",
  park: { form: "password", fields: { password } },
});
const parked = async (browser, form) => parkedFor(browser, await world.session(browser), form);
const isAllowed = async (browser, action, fields) =>
  (await authorise(browser, await currentVisit(browser), action, { fields })) === null;

const MEDDLINGS = {
  "a form": (copy) => tabFor(copy, newPassword("the copy's")),
  "a page": (copy) => tabFor(copy, { action: "change-password", returnTo: "/elsewhere" }),
  "the API": (copy) => beginStepUp(copy, { action: "remove-factor" }),
};

describe.each(["before", "after"])("cookies copied %s the owner's form", (moment) => {
  test.each(Object.keys(MEDDLINGS))("gain nothing from the owner's code through %s", async (way) => {
    const { owner, answer } = await dueForStepUp();
    const early = world.copyOf(owner);
    const tab = await tabFor(owner, { ...newPassword("the owner's"), returnTo: "/own" });
    const copy = moment === "before" ? early : world.copyOf(owner);
    await MEDDLINGS[way](copy);

    expect(await answer(tab)).toMatchObject({ outcome: "SUCCESS", redirectTo: "/own" });
    expect(await world.session(copy)).toBeUndefined();
    expect(await parked(owner, "password")).toMatchObject({
      fields: { password: "the owner's" },
      verified: true,
    });

    const latest = world.copyOf(owner);
    expect(await isAllowed(latest, "change-password", { password: "the copy's" })).toBe(false);
    expect(await isAllowed(latest, "remove-factor")).toBe(false);
    expect(await isAllowed(owner, "change-password", { password: "the owner's" })).toBe(true);
  });
});

test("an admin who verifies to open the console sends on no form of the copy's", async () => {
  const { owner, answer } = await dueForStepUp("admin");
  const tab = await tabFor(owner, { action: "view-admin", returnTo: "/admin" });
  await tabFor(world.copyOf(owner), {
    action: "manage-accounts",
    returnTo: "/admin/accounts/1",
    park: { form: "role", fields: { role: "admin" } },
  });
  expect(await answer(tab)).toMatchObject({ outcome: "SUCCESS", redirectTo: "/admin" });
  expect(await parked(owner, "role")).toBeNull();
});

test("each of two tabs is answered for itself, the older first", async () => {
  const { owner, answer } = await dueForStepUp();
  const older = await tabFor(owner, { ...newPassword("new"), returnTo: "/older" });
  const newer = await tabFor(owner, { action: "remove-factor", returnTo: "/newer" });
  expect((await answer(older)).redirectTo).toBe("/older");
  expect(await currentStep(newer)).toMatchObject({ step: "verifying", action: "remove-factor" });
  world.advance(30);
  expect((await answer(newer)).redirectTo).toBe("/newer");
});

test("a screen drawn for a sign-in answers no step-up", async () => {
  const { owner, answer } = await dueForStepUp();
  await tabFor(owner, newPassword("new"));
  expect(await answer(withVerificationId(owner, SIGN_IN_ID))).toEqual({ outcome: "FACTOR_UNAVAILABLE" });
});

describe("a program written for release 0.1.0, which names no verification", () => {
  test("answers its own step-up, though a copy has begun a newer one", async () => {
    const { owner, answer } = await dueForStepUp();
    await beginStepUp(owner, { action: "change-password" });
    await beginStepUp(world.copyOf(owner), { action: "remove-factor" });
    await answer(owner);
    expect(await isAllowed(owner, "remove-factor")).toBe(false);
    expect(await isAllowed(owner, "change-password")).toBe(true);
  });

  test("steps up with no cookie but the session's", async () => {
    const { owner, answer } = await dueForStepUp();
    await beginStepUp(world.copyOf(owner), { action: "change-password" });
    expect((await answer(owner)).outcome).toBe("SUCCESS");
    expect(await isAllowed(owner, "change-password")).toBe(true);
  });

  test("is not told SUCCESS when it could mean two step-ups, loses no attempt, and can start again", async () => {
    const { owner, answer } = await dueForStepUp();
    for (const action of ["change-password", "remove-factor"])
      await beginStepUp(world.copyOf(owner), { action });
    expect(await answer(owner)).toMatchObject({ outcome: "SESSION_STALE", ambiguous: true });
    expect([await isAllowed(owner, "change-password"), await isAllowed(owner, "remove-factor")]).toEqual([
      false,
      false,
    ]);

    await beginStepUp(world.copyOf(owner), { action: "change-password" });
    expect(await currentStep(owner)).toMatchObject({ action: "change-password", attemptsLeft: 5 });
    expect((await answer(owner)).outcome).toBe("SUCCESS");
    expect(await isAllowed(owner, "change-password")).toBe(true);
  });

  test("opens two guarded pages with one answer, since neither needs a grant", async () => {
    const { owner, answer } = await dueForStepUp("editor");
    for (const action of ["edit-article", "view-subscribers"])
      await tabFor(owner, { action, returnTo: `/${action}` });
    expect(await answer(owner)).toMatchObject({ outcome: "SUCCESS", redirectTo: "/view-subscribers" });
    expect(await isAllowed(owner, "edit-article")).toBe(true);
  });

  test("finishes a step-up that was under way at the upgrade", async () => {
    const { owner, answer } = await dueForStepUp();
    await beginStepUp(world.copyOf(owner), { action: "change-password", returnTo: "/old" });
    await world.services.db.$executeRaw`
      UPDATE sessions SET verification = ("stepUps" -> 0) - 'begunBy', "stepUps" = NULL
      WHERE id = ${(await world.session(owner)).id}::uuid`;
    expect((await answer(withVerificationId(owner, SIGN_IN_ID))).redirectTo).toBe("/old");
    expect(await isAllowed(owner, "change-password")).toBe(true);
  });
});

describe("a push prompt", () => {
  const collect = async (tab) => (await verify(tab, { factorType: "PUSH" })).outcome;

  test("shows who asks now, not who signed in", async () => {
    const { account, owner } = await dueForStepUp();
    const copy = world.copyOf(owner, { userAgent: USER_AGENTS.firefox, ip: ADDRESSES.sydney });
    await challenge(await tabFor(copy, newPassword("new")), "PUSH");
    expect(await waitingPrompts(owner, account.id)).toMatchObject([
      { browser: "Firefox · Linux", place: expect.stringContaining("AU") },
    ]);
  });

  test("tells the URL of its screen only to the session that asked, and stores it encrypted", async () => {
    const { account, owner } = await dueForStepUp();
    const screenUrl = "/verify-mfa?verification=secret";
    await challenge(await tabFor(owner, { ...newPassword("new"), returnTo: "/form" }), "PUSH", screenUrl);
    const [{ promptId }] = await waitingPrompts(owner, account.id);
    expect(await ownPrompt(owner, promptId)).toEqual({ screenUrl, stepUpReturnTo: "/form" });
    expect(await ownPrompt(await world.partial(account), promptId)).toBeNull();
    expect(JSON.stringify(await world.session(owner))).not.toContain("=secret");
  });

  test.each([
    ["step-up", async ({ owner }) => tabFor(owner, newPassword("new"))],
    ["sign-in", async ({ account }) => withVerificationId(await world.partial(account), newSignInTabId())],
  ])("approved for a %s is collected only by the tab that asked", async (_name, openTab) => {
    const scene = await dueForStepUp();
    const tab = await openTab(scene);
    const { number } = await challenge(tab, "PUSH");
    expect(await answerOnPhone(world, tab, scene.account.phone, number)).toBe("approved");

    const copy = world.browser({ ...tab.visitor, jar: new Map(tab.jar) });
    const [id] = tab.visitor.verificationId.split(".");
    for (const name of [undefined, id, `${id}.guessed`]) {
      expect(await collect(withVerificationId(copy, name))).not.toBe("SUCCESS");
    }
    expect(await collect(tab)).toBe("SUCCESS");
  });
});

test("just after a success, nothing sent after a cancelled step-up is told SUCCESS", async () => {
  const account = await world.account();
  const owner = await world.verified(account);
  const send = async (answer) => (await verify(owner, { factorType: "TOTP", answer })).outcome;
  const [used, wrong] = [world.code(account), world.wrongCode(account)];
  expect([await send(used), await send(wrong)]).toEqual(["SUCCESS", "FACTOR_UNAVAILABLE"]);
  await beginStepUp(owner, { action: "change-password" });
  await cancel(owner);
  expect([await send(used), await send(wrong)]).toEqual(["FACTOR_UNAVAILABLE", "FACTOR_UNAVAILABLE"]);
});

test("a loop of step-ups stops writing audit rows, and the owner can still pass one", async () => {
  const { account, owner, answer } = await dueForStepUp();
  const copy = world.copyOf(owner);
  for (let round = 0; round < 20; round++) {
    for (const action of ["change-password", "remove-factor"]) await beginStepUp(copy, { action });
    await cancel(copy);
  }
  expect(tally(await world.outcomes(account))).toMatchObject({ STEP_UP_REQUIRED: 12, CANCELLED: 12 });
  expect((await answer(await tabFor(owner, newPassword("new")))).outcome).toBe("SUCCESS");
});
