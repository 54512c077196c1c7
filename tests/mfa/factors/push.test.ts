import { expect, test } from "vitest";
import { runDueJobs } from "#lib/jobs/run";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { answerPrompt, settlePush, waitingPrompts } from "#lib/mfa/pipeline/push-prompts";
import { verify } from "#lib/mfa/pipeline/verify";
import { ADDRESSES } from "../../support/accounts.ts";
import { answerOnPhone, otherDigits, phoneOf } from "../../support/factors.ts";
import { atOnce, tally, useAnInstanceEach } from "../../support/races.ts";
import { useWorld } from "../../support/world.ts";

const world = useWorld();
useAnInstanceEach();

const SUBSCRIPTION = { endpoint: "https://push.example/1", keys: { p256dh: "key", auth: "secret" } };
const collect = (browser) => verify(browser, { factorType: "PUSH" });
const attemptsLeft = async (browser) => (await currentStep(browser)).attemptsLeft;

async function signingIn(options) {
  const also = [{ type: "PUSH", secret: JSON.stringify(SUBSCRIPTION) }];
  const account = await world.account({ withTotp: false, also });
  return { account, phone: await phoneOf(world, account), browser: await world.partial(account, options) };
}

/** Sends a prompt through a push service that answers with `result`. */
const promptThrough = (browser, result) =>
  challenge({ ...browser, senders: { ...browser.senders, push: async () => result } }, "PUSH");

test("the phone is told the browser, place and time but not the number, and typing that approves", async () => {
  const { account, phone, browser } = await signingIn({ ip: ADDRESSES.london });
  const { number, ...prompt } = await challenge(browser, "PUSH");

  expect(prompt).toMatchObject({ outcome: "CHALLENGE_READY", status: "waiting", expiresInSeconds: 120 });
  expect(number).toMatch(/^\d{6}$/);
  const waiting = await waitingPrompts(browser, account.id);
  expect(waiting).toMatchObject([
    { browser: "Chrome · Windows", place: expect.stringMatching(/, GB$/), sentAt: world.now() },
  ]);
  expect(world.sent.push.at(-1)).toMatchObject({ subscription: SUBSCRIPTION, validSeconds: 120 });
  expect(JSON.stringify(world.sent.push.at(-1))).not.toContain(number);
  expect(await collect(browser)).toEqual({ outcome: "PENDING" });

  expect(await answerOnPhone(world, browser, phone, number)).toBe("approved");
  expect(await world.session(browser)).toMatchObject({ state: "partial" });
  expect((await collect(browser)).outcome).toBe("SUCCESS");
});

test("asking again while a prompt is open shows the same number and sends nothing", async () => {
  const { browser } = await signingIn();
  const before = world.sent.push.length;
  const prompts = await atOnce(5, () => challenge(browser, "PUSH"));
  expect(new Set(prompts.map(({ number }) => number)).size).toBe(1);
  expect(world.sent.push).toHaveLength(before + 1);
});

test.each([
  ["denied", "INVALID_CODE"],
  ["wrong-number", "INVALID_CODE"],
  ["timed-out", "EXPIRED_CODE"],
])("a prompt that is %s is one failure, however many notice it", async (ending, outcome) => {
  const { account, phone, browser } = await signingIn();
  const { number } = await challenge(browser, "PUSH");
  const [prompt] = await waitingPrompts(browser, account.id);
  const reply = (fields) => answerPrompt(world.browser(), phone, { ...prompt, ...fields });
  if (ending === "timed-out") world.advance(120);
  const refusal =
    ending === "denied" ? { decision: "deny" } : { decision: "approve", number: otherDigits(number) };

  await atOnce(4, () =>
    Promise.all([reply(refusal), collect(browser), settlePush(browser, prompt.sessionId)]),
  );

  expect(await reply({ decision: "approve", number })).toBe("gone");
  expect(await collect(browser)).toEqual({ outcome, attemptsLeft: 4 });
  const failures = (await world.events(account)).filter((event) => event.outcome === outcome);
  expect(failures).toMatchObject([{ factorType: "PUSH", details: { push: ending } }]);
});

test("of an approval and a denial at once, one stands", async () => {
  const { phone, browser } = await signingIn();
  const { number } = await challenge(browser, "PUSH");
  const results = await atOnce(6, (index) =>
    answerOnPhone(world, browser, phone, index % 2 ? number : undefined),
  );
  expect(tally(results).gone).toBe(5);
  expect((await collect(browser)).outcome).toBe(results.includes("approved") ? "SUCCESS" : "INVALID_CODE");
});

test("silence is counted though the page was closed, and before a new prompt takes its place", async () => {
  const { account, browser } = await signingIn();
  await challenge(browser, "PUSH");
  world.advance(121);
  await runDueJobs(world.services, account.id);
  expect(await attemptsLeft(browser)).toBe(4);

  await challenge(browser, "PUSH");
  world.advance(121);
  await challenge(browser, "PUSH");
  await runDueJobs(world.services, account.id);
  expect(await currentStep(browser)).toMatchObject({ attemptsLeft: 3, offers: [{ status: "waiting" }] });
});

test("another account's phone, or an answer to an earlier prompt, changes nothing", async () => {
  const [{ account, phone, browser }, stranger] = [await signingIn(), await signingIn()];
  await challenge(browser, "PUSH");
  const [earlier] = await waitingPrompts(browser, account.id);
  await answerOnPhone(world, browser, phone);
  const { number } = await challenge(browser, "PUSH");
  const [open] = await waitingPrompts(browser, account.id);

  expect(await answerPrompt(browser, stranger.phone, { ...open, decision: "approve", number })).toBe("gone");
  expect(await answerPrompt(browser, phone, { ...earlier, decision: "approve", number })).toBe("gone");
  expect(await collect(browser)).toEqual({ outcome: "PENDING" });
});

test("an account gets 10 prompts an hour, however often the password is given", async () => {
  const { account } = await signingIn();
  const browsers = await atOnce(12, () => world.partial(account));
  const results = await Promise.all(browsers.map((browser) => challenge(browser, "PUSH")));
  expect(tally(results)).toEqual({ CHALLENGE_READY: 10, THROTTLED: 2 });
  expect(await waitingPrompts(browsers[0], account.id)).toHaveLength(10);
});

test("silence after a failed delivery costs no attempt, though a denial still does", async () => {
  const { account, phone, browser } = await signingIn();
  expect(await promptThrough(browser, "failed")).toEqual({ outcome: "DELIVERY_FAILED" });
  world.advance(121);
  await runDueJobs(world.services, account.id);
  expect(await collect(browser)).toEqual({ outcome: "EXPIRED_CODE", attemptsLeft: 5 });

  await promptThrough(browser, "failed");
  expect(await answerOnPhone(world, browser, phone)).toBe("denied");
  expect(await attemptsLeft(browser)).toBe(4);
});

test("a failed delivery can be tried again at once", async () => {
  const { browser } = await signingIn();
  await promptThrough(browser, "failed");
  const before = world.sent.push.length;
  expect((await challenge(browser, "PUSH")).outcome).toBe("CHALLENGE_READY");
  expect(world.sent.push).toHaveLength(before + 1);
});

test("a subscription that is gone is not tried again, silence then costs nothing, and the approver page works", async () => {
  const { phone, browser } = await signingIn();
  expect(await promptThrough(browser, "gone")).toEqual({ outcome: "DELIVERY_FAILED" });

  const sent = world.sent.push.length;
  world.advance(120);
  expect(await challenge(browser, "PUSH")).toEqual({ outcome: "DELIVERY_FAILED" });
  world.advance(120);
  expect(await challenge(browser, "PUSH")).toEqual({ outcome: "DELIVERY_FAILED" });
  expect([world.sent.push.length, await attemptsLeft(browser)]).toEqual([sent, 5]);

  await answerOnPhone(world, browser, phone, (await currentStep(browser)).offers[0].number);
  expect((await collect(browser)).outcome).toBe("SUCCESS");
});
