import { describe, expect, test } from "vitest";
import { verifyAudit } from "#lib/audit/verify";
import { sendSetUpCode } from "#lib/enrolment/code-set-up";
import { renameFactor } from "#lib/enrolment/manage-factors";
import { issueLink } from "#lib/links/links";
import { cancel } from "#lib/mfa/pipeline/cancel";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { verify } from "#lib/mfa/pipeline/verify";
import { resetPassword } from "#lib/recovery/reset-password";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { ipBudget, spend } from "#lib/throttle/budget";
import { unblockIp } from "#lib/throttle/unblock";
import { sentCode } from "../support/factors.ts";
import { atOnce, tally, useAnInstanceEach } from "../support/races.ts";
import { useWorld } from "../support/world.ts";

useAnInstanceEach();

const world = useWorld({ SMS_COUNTRIES: "GB,US", CAP_TEXTS_PER_NUMBER: "4", CAP_EVENTS_PER_ACCOUNT: "15" });

let numbers = 0;
const newNumber = () => `+4474001${String(++numbers).padStart(5, "0")}`;
const textsTo = (number) => world.sent.sms.filter(({ to }) => to === number).length;
const withSms = (secret = newNumber()) => world.account({ also: [{ type: "SMS", secret }] });
const under = (settings, browser) => ({ ...browser, config: { ...browser.config, ...settings } });
const hits = async (cap) =>
  (await world.services.metrics.caps.get()).values.find(({ labels }) => labels.cap === cap)?.value ?? 0;

async function setUp(number, settings = {}, from = {}) {
  const browser = await world.partial(await world.account({ withTotp: false }), from);
  const result = await sendSetUpCode(under(settings, browser), await currentVisit(browser), "SMS", number);
  return result?.problem ?? result?.outcome ?? "sent";
}

async function reset(browser, { id, email }) {
  const password = "otter lamp quay";
  const account = await browser.db.account.findUnique({ where: { id } });
  const link = await issueLink(browser, { purpose: "reset", email, returnTo: "/" }, account);
  await resetPassword(browser, link.match(/token=([\w-]+)/)[1], password);
  return { email, password };
}

describe("texts", () => {
  test.each([
    ["+881 612 345 678", "other-country"],
    ["+84 91 234 56 78", "other-country"],
    // Jamaica dials +1, as the United States does.
    ["+1 876 210 1234", "other-country"],
    ["+1 900 212 3456", "not-mobile"],
    ["+44 20 7946 0000", "not-mobile"],
    ["+44 70 1234 5678", "not-mobile"],
    ["+44 7400 999999", "sent"],
    ["(201) 555-0123", "sent"],
  ])("setting up %s: %s", async (number, result) => {
    const before = world.sent.sms.length;
    expect(await setUp(number)).toBe(result);
    expect(world.sent.sms.length - before).toBe(result === "sent" ? 1 : 0);
  });

  test("a number that is set up already keeps working, wherever it is", async () => {
    const browser = await world.partial(await withSms("+84912345678"));
    const answer = await sentCode(world, browser, "SMS");
    expect((await verify(browser, { factorType: "SMS", answer })).outcome).toBe("SUCCESS");
  });

  test("are capped per number, and strangers' set-ups leave its owner half", async () => {
    const [number, before] = [newNumber(), await hits("CAP_TEXTS_PER_NUMBER")];
    expect(tally(await atOnce(5, () => setUp(number)))).toEqual({ sent: 2, THROTTLED: 3 });
    const asked = await atOnce(4, async () => challenge(await world.partial(await withSms(number)), "SMS"));
    expect(tally(asked)).toEqual({ CHALLENGE_READY: 2, THROTTLED: 2 });
    expect([textsTo(number), await hits("CAP_TEXTS_PER_NUMBER")]).toEqual([4, before + 5]);
    world.advance(3600);
    expect(await setUp(number)).toBe("sent");
  });

  test("are capped per address, which holds up no known browser there", async () => {
    const [settings, from] = [{ CAP_TEXTS_PER_ADDRESS: 3 }, { ip: "192.0.2.1" }];
    expect(tally(await atOnce(5, () => setUp(newNumber(), settings, from)))).toEqual({
      sent: 3,
      THROTTLED: 2,
    });
    const account = await withSms();
    const { jar } = await world.verified(account);
    const askIn = async (more) =>
      (await challenge(await world.partial(account, { ...from, ...more }), "SMS")).outcome;
    expect([await askIn(), await askIn({ jar })]).toEqual(["THROTTLED", "CHALLENGE_READY"]);
  });

  test("are capped for the site, and set-ups leave half to those who sign in", async () => {
    world.advance(3600);
    const settings = { CAP_TEXTS_PER_SITE: 4 };
    expect(tally(await atOnce(4, () => setUp(newNumber(), settings)))).toEqual({ sent: 2, THROTTLED: 2 });
    const browsers = await atOnce(3, async () => under(settings, await world.partial(await withSms())));
    const asked = await atOnce(3, (index) => challenge(browsers[index], "SMS"));
    expect(tally(asked)).toEqual({ CHALLENGE_READY: 2, THROTTLED: 1 });
    expect(await hits("CAP_TEXTS_PER_SITE")).toBe(3);
    world.advance(3600);
  });

  test("a press that sends nothing uses up nothing, and a reset ends the wait that another ran up", async () => {
    const number = newNumber();
    const account = await withSms(number);
    const stranger = await world.partial(account);
    await atOnce(3, () => challenge(stranger, "SMS"));
    for (let time = 0; time < 5; time++) {
      world.advance(30);
      await challenge(stranger, "SMS");
    }
    expect(textsTo(number)).toBe(4);

    const own = world.browser();
    await signIn(own, await reset(own, account));
    expect((await challenge(own, "SMS")).outcome).toBe("CHALLENGE_READY");
  });
});

describe("mail", () => {
  test("codes are capped per account though each is answered, and per address", async () => {
    const emailOnly = () => world.account({ withTotp: false, also: [{ type: "EMAIL" }] });
    const account = await emailOnly();
    const ask = async (who, settings, from) =>
      challenge(under(settings, await world.partial(who, from)), "EMAIL");
    for (let time = 0; time < 2; time++) {
      const browser = under({ CAP_CODES_PER_ACCOUNT: 2 }, await world.partial(account));
      await verify(browser, { factorType: "EMAIL", answer: await sentCode(world, browser, "EMAIL") });
    }
    expect(await ask(account)).toEqual({ outcome: "THROTTLED", retryAfterSeconds: 3600 });

    const fromOne = async () => ask(await emailOnly(), { CAP_MAILS_PER_ADDRESS: 2 }, { ip: "192.0.2.2" });
    expect(tally(await atOnce(4, fromOne))).toEqual({ CHALLENGE_READY: 2, THROTTLED: 2 });
  });

  test("forty sign-ins without cookies send five notices and one more that says so; other news still goes", async () => {
    const account = await world.account({ withTotp: false });
    for (let round = 0; round < 10; round++) await atOnce(4, () => world.partial(account));
    const renewed = await reset(world.browser(), account);
    const subjects = async () => tally((await world.mailTo(account)).map(({ subject }) => subject));
    expect(Object.entries(await subjects())).toEqual([
      [expect.stringContaining("new device"), 5],
      ["More happened on your account", 1],
      [expect.stringContaining("password"), 1],
    ]);
    world.advance(3600);
    await world.partial(renewed);
    expect(await world.mailTo(account)).toHaveLength(8);
  });

  test("an address that has caused its share of notices still causes each account's first", async () => {
    const accounts = await atOnce(2, () => world.account({ withTotp: false }));
    const browser = () => under({ CAP_MAILS_PER_ADDRESS: 2 }, world.browser({ ip: "192.0.2.3" }));
    for (const account of accounts) await atOnce(4, () => signIn(browser(), account));
    expect(await atOnce(2, async (index) => (await world.mailTo(accounts[index])).length)).toEqual([4, 2]);
  });
});

describe("audit rows", () => {
  async function comeAndGo(account, times, browser = world.browser()) {
    for (let time = 0; time < times; time++) {
      await signIn(browser, account);
      await cancel(browser);
    }
  }

  test("a loop's rows stop at the cap and say so; the log, other events and the chain go on", async () => {
    const account = await world.account();
    await atOnce(3, () => comeAndGo(account, 7));
    expect(await world.session(await world.verified(account))).toMatchObject({ state: "full" });

    const events = await world.events(account);
    expect(tally(events)).toMatchObject({ MFA_REQUIRED: 15, CANCELLED: 15, SUCCESS: 1 });
    expect(tally(events.filter(({ details }) => details.capped))).toEqual({ MFA_REQUIRED: 1, CANCELLED: 1 });
    expect(world.logs.filter((line) => line.includes(account.id) && line.includes("CANCELLED"))).toHaveLength(
      21,
    );
    expect(await Array.fromAsync(verifyAudit(world.services))).toMatchObject([{ breaks: [] }]);

    world.advance(3600);
    await comeAndGo(account, 1);
    expect(tally(await world.events(account)).CANCELLED).toBe(16);
  });

  test("an address that has had its share is stopped sooner", async () => {
    const account = await world.account();
    await comeAndGo(account, 15, under({ CAP_EVENTS_PER_ADDRESS: 2 }, world.browser()));
    expect(tally(await world.events(account))).toMatchObject({ MFA_REQUIRED: 12, CANCELLED: 12 });
  });

  test("a change is refused rather than made unrecorded, until a reset", async () => {
    const account = await world.account();
    const browser = await world.verified(account);
    const visit = await currentVisit(browser);
    const { id } = visit.factors.find(({ type }) => type === "TOTP");
    const rename = (name) => renameFactor(browser, account.id, id, name).catch(({ wait }) => wait);
    expect(tally(await atOnce(18, (index) => rename(`App ${index}`)))).toEqual({ renamed: 15, THROTTLED: 3 });
    await rename("Unrecorded");
    expect(await browser.db.factor.count({ where: { name: "Unrecorded" } })).toBe(0);
    expect(tally(await world.events(account)).FACTOR_CHANGED).toBe(15);

    await reset(world.browser(), account);
    expect(await rename("Mine")).toBe("renamed");
  });
});

test.each(["HASHES", "SSO", "MAILS", "TEXTS", "EVENTS", "LONG_REQUESTS"])(
  "unblocking an IP address lifts its cap on %s",
  async (what) => {
    const browser = world.browser({ ip: "192.0.2.201" });
    const once = [{ ...ipBudget(browser, `CAP_${what}_PER_ADDRESS`), limit: 1 }];
    await spend(browser, once);
    expect(await spend(browser, once)).toBeGreaterThan(0);
    await unblockIp(browser, "192.0.2.201");
    expect(await spend(browser, once)).toBe(0);
  },
);
