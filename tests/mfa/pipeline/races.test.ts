import { describe, expect, test } from "vitest";
import { commit } from "#lib/accounts/commit";
import { findProfile } from "#lib/accounts/profile";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { verify } from "#lib/mfa/pipeline/verify";
import { inTurn } from "#lib/platform/turns";
import { signIn } from "#lib/sign-in/password";
import { atOnce, tally, useAnInstanceEach } from "../../support/races.ts";
import { useWorld } from "../../support/world.ts";

const world = useWorld();

describe.each(["one instance", "an instance each"])("requests served by %s", (servedBy) => {
  if (servedBy === "an instance each") useAnInstanceEach();

  test("of 100 wrong codes at once, exactly 5 are judged", async () => {
    const account = await world.account();
    const browsers = await atOnce(10, () => world.partial(account));
    const wrong = { factorType: "TOTP", answer: world.wrongCode(account) };

    const results = await atOnce(100, (index) => verify(browsers[index % 10], wrong));

    expect(tally(results)).toEqual({ INVALID_CODE: 4, LOCKOUT: 96 });
    expect(results.flatMap(({ attemptsLeft }) => attemptsLeft ?? []).sort()).toEqual([1, 2, 3, 4]);
    expect(tally(await world.events(account))).toMatchObject({ INVALID_CODE: 5, LOCKOUT: 1 });
    expect(await world.mailTo(account)).toHaveLength(1);
  });

  test.each(["TOTP", "RECOVERY_CODE"])("one %s from 20 browsers lets exactly one in", async (factorType) => {
    const account = await world.account();
    const browsers = await atOnce(20, () => world.partial(account));
    const answer = factorType === "TOTP" ? world.code(account) : account.recoveryCodes[3];

    const results = await Promise.all(browsers.map((browser) => verify(browser, { factorType, answer })));

    expect(tally(results)).toEqual({ SUCCESS: 1, REPLAYED_CODE: 4, LOCKOUT: 15 });
    const sessions = await Promise.all(browsers.map(world.session));
    expect(tally(sessions.map(({ state }) => state))).toEqual({ full: 1, partial: 19 });
  });

  test("different recovery codes at once are all spent, none lost to another's write", async () => {
    const account = await world.account();
    const browsers = await atOnce(8, () => world.partial(account));
    const results = await atOnce(8, (index) =>
      verify(browsers[index], { factorType: "RECOVERY_CODE", answer: account.recoveryCodes[index] }),
    );
    expect(results.map(({ recoveryCodesLeft }) => recoveryCodesLeft).sort()).toEqual([
      2, 3, 4, 5, 6, 7, 8, 9,
    ]);
  });

  test("of 20 requests for a code at once, one is sent", async () => {
    const account = await world.account({ also: [{ type: "EMAIL" }] });
    const browsers = await atOnce(4, () => world.partial(account));
    const results = await atOnce(20, (index) => challenge(browsers[index % 4], "EMAIL"));
    expect(tally(results)).toEqual({ CHALLENGE_READY: 1, THROTTLED: 19 });
    expect(await world.mailTo(account)).toHaveLength(1);
  });

  test("of 30 wrong passwords at once, exactly 5 are told so", async () => {
    const { email } = await world.account({ withTotp: false });
    const results = await atOnce(30, () => signIn(world.browser(), { email, password: "not the password" }));
    expect(tally(results)).toEqual({ INVALID_CREDENTIALS: 5, THROTTLED: 25 });
  });
});

describe("the database's own guard", () => {
  useAnInstanceEach();

  test("nothing queues in these tests", async () => {
    void inTurn("key", () => new Promise(() => {}));
    expect(await inTurn("key", async () => "ran")).toBe("ran");
  });

  test("a commit made from an out-of-date reading writes none of its parts", async () => {
    const { db } = world.services;
    const account = await world.account();
    const browser = await world.partial(account);
    const { id } = await world.session(browser);
    const read = await findProfile(db, "id", account.id);
    expect(await commit(browser, read.account, {})).toBe(true);
    const before = [await findProfile(db, "id", account.id), await world.events(account), world.logs.length];

    const won = await commit(browser, read.account, {
      account: { role: "admin" },
      factors: [{ id: read.factors[0].id, status: "disabled" }],
      session: { id, state: "full" },
      events: [{ outcome: "SUCCESS" }],
      jobs: [{ name: "notice", data: { notice: { kind: "new-device" } } }],
    });

    expect(won).toBe(false);
    expect([await findProfile(db, "id", account.id), await world.events(account), world.logs.length]).toEqual(
      before,
    );
    expect(await world.session(browser)).toMatchObject({ state: "partial" });
    expect(await db.pendingJob.count({ where: { accountId: account.id } })).toBe(0);
  });

  test("a commit cannot reach another account's session or factor", async () => {
    const { db } = world.services;
    const [own, other] = await atOnce(2, () => world.account());
    const browser = await world.partial(other);
    const { id } = await world.session(browser);
    const theirs = await findProfile(db, "id", other.id);

    for (const changes of [
      { session: { id, state: "full" }, factors: [{ id: theirs.factors[0].id, status: "disabled" }] },
      { endSession: id },
    ]) {
      await commit(browser, (await findProfile(db, "id", own.id)).account, changes);
    }

    expect(await world.session(browser)).toMatchObject({ state: "partial" });
    expect(await findProfile(db, "id", other.id)).toEqual(theirs);
  });
});
