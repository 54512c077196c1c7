import { afterAll, describe, expect, test, vi } from "vitest";
import { verify } from "#lib/mfa/pipeline/verify";
import * as slowHashes from "#lib/platform/slow-hash";
import { signIn } from "#lib/sign-in/password";
import { useWorld } from "../support/world.ts";

const matchesSlowHash = vi.spyOn(slowHashes, "matchesSlowHash");
afterAll(() => matchesSlowHash.mockRestore());

const world = useWorld({ THROTTLE_ADDRESS_FAILURES: "3" });
const WRONG = { outcome: "INVALID_CREDENTIALS" };
const throttled = (retryAfterSeconds) => ({ outcome: "THROTTLED", retryAfterSeconds });

async function guess({ email }, times = 1, options = {}) {
  const results = [];
  while (results.length < times)
    results.push(await signIn(world.browser(options), { email, password: "wrong" }));
  return results;
}

describe("per account", () => {
  test("the 5th wrong password starts a wait that doubles up to 15 minutes, and holds a right one too", async () => {
    const account = await world.account();
    await guess(account, 4);
    for (const wait of [15, 30, 60, 120, 240, 480, 900, 900]) {
      expect(await guess(account, 3)).toEqual([WRONG, throttled(wait), throttled(wait)]);
      expect(await signIn(world.browser(), account)).toEqual(throttled(wait));
      world.advance(wait);
    }
    expect((await signIn(world.browser(), account)).outcome).toBe("MFA_REQUIRED");
    expect(await guess(account, 2)).toEqual([WRONG, WRONG]);
  });

  test("failures are forgotten after 15 minutes", async () => {
    const account = await world.account();
    await guess(account, 4);
    world.advance(900);
    expect(await guess(account, 6)).toEqual([...Array(5).fill(WRONG), throttled(15)]);
  });

  test("an unknown address gets the same answers and as many slow hashes", async () => {
    const observe = async (account) => {
      matchesSlowHash.mockClear();
      return [await guess(account, 6), matchesSlowHash.mock.calls.length];
    };
    expect(await observe({ email: "nobody@example.com" })).toEqual(await observe(await world.account()));
  });

  test("other spellings of the address share its count", async () => {
    await world.account({ email: "ann@example.com" });
    for (const email of [
      "ANN@example.com",
      " ann@example.com ",
      "ａｎｎ@example.com",
      "a\u200bnn@example.com",
      "ann@example.com\0",
    ]) {
      await guess({ email });
    }
    expect(await guess({ email: "ann@example.com" })).toEqual([throttled(15)]);
  });

  test("a stranger's guesses do not shut out the owner's own browser", async () => {
    const account = await world.account();
    const own = await world.verified(account);
    expect((await guess(account, 6)).at(-1)).toEqual(throttled(15));
    expect((await signIn(own, account)).outcome).toBe("MFA_REQUIRED");
  });
});

describe("per client address", () => {
  test.each([
    [["192.0.2.1", "192.0.2.1", "192.0.2.1"], "192.0.2.1", "192.0.2.2"],
    [["2001:db8:0:1::1", "2001:db8:0:1::2", "2001:db8:0:1:ffff::3"], "2001:db8:0:1::9", "2001:db8:0:2::1"],
  ])("failures from %j, on any accounts, slow %s and not %s", async (failing, slowed, spared) => {
    for (const ip of failing) await guess(await world.account(), 1, { ip });
    const account = await world.account();
    expect(await signIn(world.browser({ ip: slowed }), account)).toEqual(throttled(15));
    expect((await signIn(world.browser({ ip: spared }), account)).outcome).toBe("MFA_REQUIRED");
  });

  test("wrong codes count too, and a throttled answer is neither judged nor charged", async () => {
    const account = await world.account();
    const browser = await world.partial(account);
    const give = (answer) => verify(browser, { factorType: "TOTP", answer });
    for (let time = 0; time < 3; time++) await give(world.wrongCode(account));

    expect(await give(world.code(account))).toEqual(throttled(15));
    expect(await give(world.wrongCode(account))).toEqual(throttled(15));
    world.advance(15);
    expect(await give(world.wrongCode(account))).toEqual({ outcome: "INVALID_CODE", attemptsLeft: 1 });
    expect(await give(world.code(account))).toEqual(throttled(30));
  });

  test("a newsroom behind one address is slowed neither by its sign-ins nor by malformed codes", async () => {
    for (let person = 0; person < 10; person++) {
      const account = await world.account();
      const browser = await world.partial(account, { ip: "192.0.2.50" });
      await verify(browser, { factorType: "TOTP", answer: "12345" });
      expect((await verify(browser, { factorType: "TOTP", answer: world.code(account) })).outcome).toBe(
        "SUCCESS",
      );
    }
  });

  test("a success does not wipe the address's count", async () => {
    const [own, options] = [await world.account(), { ip: "192.0.2.60" }];
    await guess(await world.account(), 2, options);
    await world.verified(own, options);
    expect(await guess(await world.account(), 2, options)).toEqual([WRONG, throttled(15)]);
  });
});
