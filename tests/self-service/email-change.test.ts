import { describe, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { findProfile } from "#lib/accounts/profile";
import { runDueJobs } from "#lib/jobs/run";
import { openLink } from "#lib/links/links";
import { requestLink } from "#lib/links/request-link";
import { verify } from "#lib/mfa/pipeline/verify";
import { createVault } from "#lib/platform/keys";
import { recover } from "#lib/recovery/recover";
import { openRecoveryLink } from "#lib/recovery/recovery-links";
import { resetPassword } from "#lib/recovery/reset-password";
import { requestEmailChange } from "#lib/self-service/email-change/request";
import { undoEmailChange } from "#lib/self-service/email-change/undo";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { rotateKeys } from "#lib/upkeep/key-rotation";
import { askToMove, confirmMove, mailedToken, move, newAddress } from "../support/addresses.ts";
import { sentCode } from "../support/factors.ts";
import { atOnce, tally } from "../support/races.ts";
import { SECRET_KEY, useWorld } from "../support/world.ts";

const world = useWorld({ THROTTLE_PASSWORD_FAILURES: "2" });

const NEW_PASSWORD = "seven herons read the late edition";
const DAY = 86_400;

const profileOf = ({ id }) => findProfile(world.services.db, "id", id);
const addressOf = async (account) => (await profileOf(account)).account.email;
const subjectsTo = async (email) => (await world.mailTo({ email })).map(({ subject }) => subject);
const signInAs = async (email, password, browser = world.browser()) =>
  (await signIn(browser, { email, password })).outcome;
const undo = (token, browser = world.browser()) => undoEmailChange(browser, token);

/** A reader with a password alone, signed in. */
async function reader() {
  const account = await world.account({ withTotp: false });
  return { account, browser: await world.partial(account) };
}

async function resetLink(email) {
  await requestLink(world.browser(), { purpose: "reset", email, returnTo: "/" });
  return mailedToken(world, email, "/reset-password");
}

describe("changing the address", () => {
  test("takes effect on confirming, once however often it is pressed, and tells both addresses", async () => {
    const [{ account, browser }, to] = [await reader(), newAddress()];
    const token = await askToMove(world, browser, to);
    expect(await addressOf(account)).toBe(account.email);
    expect(tally(await atOnce(4, () => confirmMove(world.copyOf(browser), token)))).toEqual({ changed: 4 });

    expect((await world.outcomes(account)).slice(-2)).toEqual(["EMAIL_CHANGE_REQUESTED", "EMAIL_CHANGED"]);
    expect((await subjectsTo(account.email)).filter((subject) => /was changed/.test(subject))).toHaveLength(
      1,
    );
    expect((await subjectsTo(to)).at(-1)).toMatch(/This is now your address/);
    expect(await signInAs(account.email, account.password)).toBe("INVALID_CREDENTIALS");
    expect(await signInAs(to, account.password)).toBe("SUCCESS");
  });

  test("draws on the client address's share of mail, whichever account asks", async () => {
    const config = { ...world.services.config, CAP_MAILS_PER_ADDRESS: 2 };
    const answers = [];
    for (let round = 0; round < 3; round++) {
      const browser = { ...world.copyOf((await reader()).browser, { ip: "192.0.2.41" }), config };
      answers.push(await requestEmailChange(browser, await currentVisit(browser), newAddress()));
    }
    expect(tally(answers)).toEqual({ QUEUED: 2, THROTTLED: 1 });
  });

  test("answers and throttles alike for an address with an account, whose owner alone is told", async () => {
    const taken = (await reader()).account.email;
    for (const to of [taken, newAddress()]) {
      const { browser } = await reader();
      const answers = [];
      for (let round = 0; round < 4; round++)
        answers.push(await requestEmailChange(browser, await currentVisit(browser), to));
      expect(answers).toEqual([
        ...Array(3).fill({ outcome: "QUEUED" }),
        { outcome: "THROTTLED", retryAfterSeconds: 15 },
      ]);
    }
    const letter = (await world.mailTo({ email: taken })).at(-1);
    expect(letter.subject).toMatch(/already has an account/);
    expect(letter.text).not.toContain("token=");
  });

  test("the +tag spellings of one inbox share three times an e-mail address's links", async () => {
    const [inbox, answers] = [newAddress(), []];
    for (let tag = 0; tag < 10; tag++) {
      const { browser } = await reader();
      answers.push(
        await requestEmailChange(browser, await currentVisit(browser), inbox.replace("@", `+${tag}@`)),
      );
    }
    expect(tally(answers)).toEqual({ QUEUED: 9, THROTTLED: 1 });
  });

  test("of two accounts that confirm one address at once, one gets it", async () => {
    const [readers, to, tokens] = [[await reader(), await reader()], newAddress(), []];
    for (const { browser } of readers) tokens.push(await askToMove(world, browser, to));
    const results = await atOnce(2, (index) => confirmMove(readers[index].browser, tokens[index]));
    expect(results.sort()).toEqual(["changed", "taken"]);
  });

  test("a link is of no use to whoever holds only a mistyped address", async () => {
    const [{ account, browser }, stranger] = [await reader(), await reader()];
    const token = await askToMove(world, browser, newAddress());
    expect(await confirmMove(stranger.browser, token)).toBe("dead-link");
    expect(await undo(token)).toBe("dead-link");
    expect(await addressOf(account)).toBe(account.email);
  });

  test.each([
    ["a newer request", ({ browser }) => askToMove(world, browser, newAddress())],
    ["a day", () => world.advance(DAY)],
    [
      "a new password",
      async ({ account, browser }) => {
        await resetPassword(world.browser(), await resetLink(account.email), NEW_PASSWORD);
        await signInAs(account.email, NEW_PASSWORD, browser);
      },
    ],
  ])("a link dies with %s", async (_name, happen) => {
    const owner = await reader();
    const token = await askToMove(world, owner.browser, newAddress());
    await happen(owner);
    expect(await confirmMove(owner.browser, token)).toBe("dead-link");
  });

  test("the old address's links die, and stay dead if the account moves back", async () => {
    const { account, browser } = await reader();
    const token = await resetLink(account.email);
    await move(world, browser);
    await move(world, browser, account.email);
    expect(await addressOf(account)).toBe(account.email);
    expect(await openLink(world.services, "reset", token)).toBeNull();
  });

  test("a recovery's link, mailed to the old address, dies", async () => {
    const account = await world.account();
    const browser = await world.verified(account);
    const token = await askToMove(world, browser, newAddress());
    await recover(browser, (await profileOf(account)).account);
    const link = await mailedToken(world, account.email, "/recover/start");
    expect(await openRecoveryLink(world.services, "start", link)).not.toBeNull();
    await confirmMove(browser, token);
    expect(await openRecoveryLink(world.services, "start", link)).toBeNull();
  });

  test("codes go to the new address, and one that went to the old is void", async () => {
    const account = await world.account({ also: [{ type: "EMAIL" }] });
    const [browser, other] = [await world.verified(account), await world.partial(account)];
    const answer = await sentCode(world, other, "EMAIL");
    const { to } = await move(world, browser);
    expect(await verify(other, { factorType: "EMAIL", answer })).toMatchObject({ outcome: "SESSION_STALE" });
    world.advance(30);
    await sentCode(world, await world.partial({ ...account, email: to }), "EMAIL");
    expect(world.sent.mail.at(-1).to).toBe(to);
  });

  test("a wait for wrong passwords follows the account", async () => {
    const { account, browser } = await reader();
    for (const guess of ["one", "two"]) await signInAs(account.email, guess);
    expect(await signInAs((await move(world, browser)).to, account.password)).toBe("THROTTLED");
  });

  test("a notice that was queued reaches the address that it was meant for", async () => {
    const [{ account, browser }, to] = [await reader(), newAddress()];
    const token = await askToMove(world, browser, to);
    await changeAccount(browser, account.id, ({ notify }) => notify({ kind: "data-exported" }));
    await confirmMove(browser, token);
    expect(await subjectsTo(account.email)).toContain("Your data was downloaded");
    expect(await subjectsTo(to)).not.toContain("Your data was downloaded");
  });
});

describe("undoing a change", () => {
  test("shuts out a stranger who had the password, once, and mails the owner a way back", async () => {
    const { account, browser: stranger } = await reader();
    const { to, undo: token } = await move(world, stranger);
    const [strangersReset, pending] = [await resetLink(to), await askToMove(world, stranger, newAddress())];
    const visit = await currentVisit(stranger);
    world.advance(1700);
    expect(tally(await atOnce(3, () => undo(token)))).toEqual({ undone: 1, "dead-link": 2 });

    expect(await currentVisit(stranger)).toBeNull();
    expect(await requestEmailChange(stranger, visit, newAddress())).toEqual({ outcome: "SIGNED_OUT" });
    expect(await signInAs(account.email, account.password)).toBe("INVALID_CREDENTIALS");
    expect(await openLink(world.services, "reset", strangersReset)).toBeNull();

    const reset = await mailedToken(world, account.email, "/reset-password");
    await resetPassword(world.browser(), reset, NEW_PASSWORD);
    const owner = await world.partial({ ...account, password: NEW_PASSWORD });
    expect(await confirmMove(owner, pending)).toBe("dead-link");
    expect(await subjectsTo(to)).toContain("The change of your address was undone");
  });

  test("works for 7 days", async () => {
    const [early, late] = [
      await move(world, (await reader()).browser),
      await move(world, (await reader()).browser),
    ];
    world.advance(7 * DAY - 1);
    expect(await undo(early.undo)).toBe("undone");
    world.advance(1);
    expect(await undo(late.undo)).toBe("dead-link");
  });

  test.each([
    ["first", [0, 1], ["undone", "dead-link"]],
    ["last", [1, 0], ["undone", "undone"]],
  ])("after two changes in a row, the first address wins, pressing %s", async (_when, order, expected) => {
    const { account, browser } = await reader();
    const [changes, results] = [[await move(world, browser), await move(world, browser)], []];
    for (const index of order) results.push(await undo(changes[index].undo));
    expect(results).toEqual(expected);
    expect(await addressOf(account)).toBe(account.email);
  });

  test("unlinks an identity that was linked since", async () => {
    const { account, browser } = await reader();
    const { db } = world.services;
    const accountId = account.id;
    const link = (issuer) =>
      db.identity.create({ data: { issuer, subject: accountId, accountId, createdAt: new Date(0) } });
    await link("before");
    const change = await move(world, browser);
    await link("since");
    await undo(change.undo);
    expect(await db.identity.findMany({ where: { accountId } })).toMatchObject([{ issuer: "before" }]);
  });

  test("changes and hashes nothing while the old address has another account, and works once it has none", async () => {
    const { account, browser } = await reader();
    const change = await move(world, browser);
    const newcomer = await world.account({ email: account.email, withTotp: false });
    expect(await undo(change.undo, { ...world.browser(), hashQueue: null })).toBe("taken");
    expect(await currentVisit(browser)).not.toBeNull();
    await move(world, await world.partial(newcomer));
    expect(await undo(change.undo)).toBe("undone");
  });

  test("outlasts a rotation of the keys", async () => {
    const change = await move(world, (await reader()).browser);
    await runDueJobs(world.services);
    const keysOf = (...secrets) => ({ ...world.services.keys, ...createVault(secrets) });
    const next = "the next key, of more than 32 characters";
    await Array.fromAsync(rotateKeys({ ...world.services, keys: keysOf(next, SECRET_KEY) }));
    expect(await undo(change.undo, { ...world.browser(), keys: keysOf(next) })).toBe("undone");
  });
});
