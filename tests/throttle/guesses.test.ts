import { afterAll, describe, expect, test, vi } from "vitest";
import { issueRecoveryCodes } from "#lib/enrolment/recovery-codes";
import { runDueJobs } from "#lib/jobs/run";
import { issueLink } from "#lib/links/links";
import { requestLink } from "#lib/links/request-link";
import { verify } from "#lib/mfa/pipeline/verify";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { createHashQueue } from "#lib/platform/hash-queue";
import * as slowHashes from "#lib/platform/slow-hash";
import { resetPassword } from "#lib/recovery/reset-password";
import { changePassword } from "#lib/self-service/change-password";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { unblockIp } from "#lib/throttle/unblock";
import { atOnce, tally, useAnInstanceEach } from "../support/races.ts";
import { useWorld } from "../support/world.ts";

const matchesSlowHash = vi.spyOn(slowHashes, "matchesSlowHash");
afterAll(() => matchesSlowHash.mockRestore());

const world = useWorld({
  THROTTLE_ADDRESS_FAILURES: "10",
  CAP_HASHES_PER_ACCOUNT: "8",
  CAP_HASHES_PER_ADDRESS: "25",
});

const guess = ({ email }, options) => signIn(world.browser(options), { email, password: "wrong" });
const outcomeOf = async (browser, account) => (await signIn(browser, account)).outcome;
const readers = (count) => atOnce(count, () => world.account({ withTotp: false }));
const blockIp = async (ip) => Promise.all((await readers(10)).map((account) => guess(account, { ip })));

async function reset(browser, { id, email }, password) {
  const account = await browser.db.account.findUnique({ where: { id } });
  const link = await issueLink(browser, { purpose: "reset", email, returnTo: "/" }, account);
  await resetPassword(browser, link.match(/token=([\w-]+)/)[1], password);
  return { id, email, password };
}

describe("at the same instant, on an instance each", () => {
  useAnInstanceEach();
  const alone = (options) => ({ ...world.browser(options), hashQueue: createHashQueue(1, 1) });

  test("an address has no more passwords judged than its limit, and a right one beyond it is not told apart", async () => {
    const accounts = await readers(30);
    matchesSlowHash.mockClear();
    const from = { ip: "192.0.2.1" };
    const wrong = accounts.map(({ email }) => signIn(alone(from), { email, password: "wrong" }));
    await Promise.race(wrong);
    const results = await Promise.all([...wrong, signIn(alone(from), accounts[0])]);

    expect(tally(results)).toEqual({ INVALID_CREDENTIALS: 10, THROTTLED: 21 });
    expect(matchesSlowHash).toHaveBeenCalledTimes(10);
    expect(results.filter(({ retryAfterSeconds }) => retryAfterSeconds === 15)).toHaveLength(21);
  });

  test("nor has an account, from however many addresses", async () => {
    const { email } = await world.account();
    matchesSlowHash.mockClear();
    const results = await atOnce(20, () => signIn(alone(), { email, password: "wrong" }));
    expect(tally(results)).toEqual({ INVALID_CREDENTIALS: 5, THROTTLED: 15 });
    expect(matchesSlowHash).toHaveBeenCalledTimes(5);
  });
});

test("a newsroom that signs in at once is not slowed, though its address is one failure from a wait", async () => {
  const from = { ip: "192.0.2.2" };
  const accounts = await readers(12);
  for (const account of accounts.slice(3)) await guess(account, from);
  expect(tally(await atOnce(12, (index) => signIn(world.browser(from), accounts[index])))).toEqual({
    SUCCESS: 12,
  });
});

test("a fault in the hash, or a full queue, costs no attempt", async () => {
  const account = await world.account();
  const full = { turns: 1, hold: async () => null };
  for (let time = 0; time < 5; time++) {
    matchesSlowHash.mockRejectedValueOnce(new Error("fault"));
    await expect(guess(account)).rejects.toThrow("fault");
    await expect(signIn({ ...world.browser(), hashQueue: full }, account)).rejects.toMatchObject({
      wait: { outcome: "THROTTLED", retryAfterSeconds: 3, busy: true },
    });
  }
  expect(await outcomeOf(world.browser(), account)).toBe("MFA_REQUIRED");
});

describe("right passwords are capped too", () => {
  test("per account, which holds up neither a known browser nor the loopback, and ends with a reset", async () => {
    const account = await world.account({ withTotp: false });
    const own = await world.partial(account);
    expect(tally(await atOnce(12, () => signIn(world.browser(), account)))).toEqual({
      SUCCESS: 7,
      THROTTLED: 5,
    });
    expect(await outcomeOf(own, account)).toBe("SUCCESS");
    expect(await outcomeOf(world.browser({ ip: "127.0.0.1" }), account)).toBe("SUCCESS");
    expect(await outcomeOf(world.browser(), await reset(own, account, "otter lamp quay"))).toBe("SUCCESS");
  });

  test("per address, for an hour", async () => {
    const [accounts, from] = [await readers(30), { ip: "192.0.2.3" }];
    const results = await atOnce(30, (index) => signIn(world.browser(from), accounts[index]));
    expect(tally(results)).toEqual({ SUCCESS: 25, THROTTLED: 5 });
    world.advance(3600);
    expect(await outcomeOf(world.browser(from), accounts[0])).toBe("SUCCESS");
  });

  test("and so are the hashes of someone who is signed in", async () => {
    const browser = await world.verified(await world.account());
    const ctx = { ...browser, config: { ...browser.config, MFA_RECOVERY_CODES: 1 } };
    const visit = await currentVisit(browser);
    const results = await atOnce(10, () =>
      issueRecoveryCodes(ctx, visit).then(
        () => "hashed",
        ({ wait }) => wait,
      ),
    );
    expect(tally(results)).toEqual({ hashed: 8, THROTTLED: 2 });
    await expect(changePassword(browser, visit, "otter lamp quay")).rejects.toMatchObject({
      wait: { outcome: "THROTTLED" },
    });
  });
});

describe("a stranger cannot shut out", () => {
  test("the browser that has just reset the password, at the same address either", async () => {
    const [account, from] = [await world.account(), { ip: "192.0.2.4" }];
    const [earlier, own] = [world.browser(), world.browser(from)];
    await reset(earlier, account, "heron brick tide");
    const renewed = await reset(own, account, "otter lamp quay");
    await atOnce(5, () => guess(account));
    await blockIp(from.ip);

    expect(await outcomeOf(earlier, renewed)).toBe("THROTTLED");
    expect(await outcomeOf(own, renewed)).toBe("MFA_REQUIRED");
    expect((await verify(own, { factorType: "TOTP", answer: world.code(account) })).outcome).toBe("SUCCESS");
  });

  test("a known browser or an editor's step-up, by guessing from their address", async () => {
    const [editor, from] = [await world.account({ role: "editor" }), { ip: "192.0.2.5" }];
    const own = await world.verified(editor, from);
    world.advance(600);
    await blockIp(from.ip);
    const giveCode = async (offset) =>
      (await verify(own, { factorType: "TOTP", answer: world.code(editor, offset) })).outcome;

    expect(await outcomeOf(world.browser(from), editor)).toBe("THROTTLED");
    expect((await beginStepUp(own, { action: "view-subscribers" })).outcome).toBe("MFA_REQUIRED");
    expect(await giveCode(0)).toBe("SUCCESS");
    expect(await outcomeOf(own, editor)).toBe("MFA_REQUIRED");
    expect(await giveCode(30)).toBe("SUCCESS");
  });

  test("the owner from a reset link: a known browser has its own count, and others find a good link waiting", async () => {
    const account = await world.account({ withTotp: false });
    const own = await world.partial(account);
    const ask = (browser) => requestLink(browser, { purpose: "reset", email: account.email, returnTo: "/" });
    expect(tally(await atOnce(6, () => ask(world.browser())))).toEqual({ QUEUED: 3, THROTTLED: 3 });
    await runDueJobs(world.services);
    const [token] = /(?<=token=)[\w-]+/.exec((await world.mailTo(account)).map(({ text }) => text).join());
    expect(tally(await atOnce(6, () => ask(own)))).toEqual({ QUEUED: 3, THROTTLED: 3 });

    world.advance(own.config.THROTTLE_MAX_WAIT_SECONDS);
    expect((await resetPassword(world.browser(), token, "otter lamp quay")).outcome).toBe("DONE");
  });
});

test("an operator lifts an address's wait, by any address of its /64", async () => {
  const [account, from] = [await world.account(), { ip: "2001:db8:0:7::1" }];
  await blockIp(from.ip);
  expect(await unblockIp(world.services, "2001:db8:0:8::1")).toBe(false);
  expect(await outcomeOf(world.browser(from), account)).toBe("THROTTLED");
  expect(await unblockIp(world.services, "2001:db8:0:7::9")).toBe(true);
  expect(await outcomeOf(world.browser(from), account)).toBe("MFA_REQUIRED");
});

test.each([
  ["its failures", "192.0.2.70", (ip) => blockIp(ip)],
  [
    "its hashes",
    "192.0.2.71",
    async (ip) => {
      for (const account of await readers(5)) {
        for (let round = 0; round < 5; round++) await signIn(world.browser({ ip }), account);
      }
    },
  ],
])("an IP address that is blocked for %s adds no row for made-up accounts", async (_cause, ip, block) => {
  await block(ip);
  const before = await world.services.db.throttle.count();
  const answers = await atOnce(3, () => guess({ email: `${Math.random()}@example.com` }, { ip }));
  expect(tally(answers.map(({ outcome }) => outcome))).toEqual({ THROTTLED: 3 });
  expect(await world.services.db.throttle.count()).toBe(before);
});
