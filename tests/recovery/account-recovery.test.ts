import { describe, expect, onTestFinished, test } from "vitest";
import { findProfile } from "#lib/accounts/profile";
import { resetMfa } from "#lib/admin/manage";
import { recoveriesUnderWay, stopRecovery } from "#lib/admin/recoveries";
import { sendSetUpCode } from "#lib/enrolment/code-set-up";
import { ticketToAdd } from "#lib/enrolment/tickets";
import { requestLink } from "#lib/links/request-link";
import { runDueJobs } from "#lib/jobs/run";
import { startWorker } from "#lib/jobs/worker";
import { verify } from "#lib/mfa/pipeline/verify";
import { lacks } from "#lib/mfa/step-up/access";
import { ACTION_NAMES } from "#lib/model/sensitive-actions";
import { resetPassword } from "#lib/recovery/reset-password";
import { cancelRecovery, startRecovery } from "#lib/recovery/waiting";
import { changePassword } from "#lib/self-service/change-password";
import { endOtherSessions } from "#lib/self-service/devices";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { PHONE } from "../support/accounts.ts";
import { sentCode } from "../support/factors.ts";
import { tally } from "../support/races.ts";
import { askToRecover, beginNewApp, mailedToken, recoveryTokenIn } from "../support/recovery.ts";
import { softwareKey, tryPasskey } from "../support/security-key.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld({ RISK_DENY_LIST: "198.51.100.7" });
const WAIT = 7 * 86_400;
const LINK_SENT = { outcome: "LINK_SENT" };
const refused = (reason) => ({ outcome: "REFUSED", reason });
const NEW_PASSWORD = "seven herons read the late edition";

/** A reader whose only device is lost, in a browser that the site has never seen. */
async function stranded(options = { also: [{ type: "EMAIL" }] }) {
  return { account: await world.account(options), browser: world.browser() };
}

async function startWait(account, browser) {
  expect(await askToRecover(browser, account)).toEqual({ outcome: "LINK_SENT" });
  expect(await startRecovery(browser, await mailedToken(world, account, "start"))).toBe("started");
}

async function waiting(options) {
  const { account, browser } = await stranded(options);
  await startWait(account, browser);
  return { account, browser };
}

async function resetFrom(browser, account) {
  await requestLink(browser, { purpose: "reset", email: account.email, returnTo: "/dashboard" });
  await runDueJobs(world.services, null);
  const [, token] = /token=([\w.-]+)/.exec(
    (await world.mailTo(account)).findLast(({ text }) => /reset.*token=/.test(text)).text,
  );
  expect(await resetPassword(browser, token, NEW_PASSWORD)).toMatchObject({ outcome: "DONE" });
  return { ...account, password: NEW_PASSWORD };
}

async function passkey() {
  const key = softwareKey(world.services.config);
  const factor = await key.factor();
  return {
    key,
    factor: { ...factor, lookup: world.services.keys.hash("credential", factor.data.credentialId) },
  };
}

const totp = (account) => ({ factorType: "TOTP", answer: world.code(account) });

describe("a reader who has lost everything", () => {
  test("waits 7 days to the second, and ends with a new factor, new codes and nothing of the old", async () => {
    const { account, browser } = await stranded();
    const lostPhone = await world.verified(account);
    await startWait(account, browser);
    world.advance(WAIT - 1);
    expect(await askToRecover(browser, account)).toMatchObject({ outcome: "WAITING" });
    world.advance(1);
    expect(await askToRecover(browser, { ...account, password: "a guess" })).toEqual({
      outcome: "INVALID_CREDENTIALS",
    });
    expect(await askToRecover(browser, account)).toMatchObject({ outcome: "OPENED" });

    const app = await beginNewApp(world, browser);
    expect(await app.confirm()).toEqual({ added: true, hasNewRecoveryCodes: true });
    expect(await world.session(lostPhone)).toBeUndefined();
    expect((await world.mailTo(account)).map(({ subject }) => subject)).toContain(
      "Your account was recovered",
    );
    world.advance(2 * 3600);
    expect(await world.session(browser)).toMatchObject({ mfaLevel: "strong" });

    const next = await world.partial(account);
    expect(await verify(next, totp(account))).toMatchObject({ outcome: "INVALID_CODE" });
    const oldCode = { factorType: "RECOVERY_CODE", answer: account.recoveryCodes[0] };
    expect(await verify(next, oldCode)).toMatchObject({ outcome: "INVALID_CODE" });
    expect(await verify(next, totp(app))).toMatchObject({ outcome: "SUCCESS" });
  });

  test("gets a last step that opens no sensitive action, takes no e-mail code, and gives a later cookie copy no ticket", async () => {
    const { account, browser } = await waiting({});
    world.advance(WAIT);
    const { visit } = await askToRecover(browser, account);
    expect(ACTION_NAMES.filter((action) => !lacks(browser, visit, action))).toEqual([]);
    expect(await sendSetUpCode(browser, visit, "EMAIL")).toEqual({ problem: "cannot-add" });
    expect(ticketToAdd(browser, await currentVisit(browser))).toBeDefined();
    world.advance(300);
    const copy = world.copyOf(browser);
    expect(ticketToAdd(copy, await currentVisit(copy))).toBeUndefined();
    expect(await signIn(world.browser(), account)).toMatchObject({ outcome: "MFA_REQUIRED" });
  });

  test("who comes back more than a week late starts again", async () => {
    const { account, browser } = await waiting();
    world.advance(WAIT + 7 * 86_400);
    expect(await askToRecover(browser, account)).toEqual({ outcome: "LINK_SENT" });
  });

  test("starts one wait with ten presses, and finishes once with ten", async () => {
    const { account, browser } = await stranded();
    const tenTimes = (act) => Promise.all(Array.from({ length: 10 }, act));
    await askToRecover(browser, account);
    const token = await mailedToken(world, account, "start");
    expect(await tenTimes(() => startRecovery(browser, token))).toEqual(Array(10).fill("started"));
    world.advance(WAIT);
    await askToRecover(browser, account);
    const results = await tenTimes((await beginNewApp(world, browser)).confirm);
    expect(results.filter(({ added }) => added)).toHaveLength(1);
    const outcomes = (await world.outcomes(account)).filter((each) => /^RECOVERY_(ST|FI)/.test(each));
    expect(outcomes).toEqual(["RECOVERY_STARTED", "RECOVERY_FINISHED"]);
  });

  test("cannot have links mailed without end", async () => {
    const { account, browser } = await stranded();
    let last;
    for (let round = 0; round < 12; round++) last = await askToRecover(browser, account);
    expect(last.retryAfterSeconds).toBeGreaterThan(0);
    const links = (await world.mailTo(account)).filter(({ text }) => text.includes("/recover/start"));
    expect(links).toHaveLength(world.services.config.THROTTLE_LINKS_PER_RECIPIENT);
  });

  test("nor by passing for a new browser each time", async () => {
    const account = await world.account();
    const config = { ...world.services.config, CAP_CODES_PER_ACCOUNT: 4 };
    const browser = { ...(await world.verified(account)), config };
    const answers = [];
    for (let round = 0; round < 6; round++) {
      browser.cookies.set("device", `device-${round}`, 60);
      answers.push(await askToRecover(browser, account));
    }
    expect(tally(answers)).toEqual({ LINK_SENT: 4, THROTTLED: 2 });
  });

  test("is not pushed out by a stranger who has the password, not even one who uses up the mails", async () => {
    const { account } = await stranded();
    const config = { ...world.services.config, CAP_CODES_PER_ACCOUNT: 2 };
    const [early, stranger, late] = [0, 1, 2].map(() => ({ ...world.browser(), config }));
    await askToRecover(early, account);
    await askToRecover(stranger, account);
    expect(await askToRecover(late, account)).toMatchObject({ outcome: "THROTTLED" });
    const token = await mailedToken(world, account, "start");
    expect(await startRecovery(late, token)).toBe("started");
    expect(await startRecovery(early, token)).toBe("other-browser");
    world.advance(WAIT);
    expect(await askToRecover(stranger, account)).toEqual(refused("elsewhere"));
    expect(await askToRecover(late, account)).toMatchObject({ outcome: "OPENED" });
  });

  test("is mailed a link to finish, which is the one that showed the wait", async () => {
    const { account } = await waiting();
    const token = await mailedToken(world, account, "start");
    world.advance(WAIT);
    const ready = (await world.mailTo(account)).at(-1);
    expect([ready.subject, recoveryTokenIn([ready.text], "start")]).toEqual([
      expect.stringMatching(/finish/),
      token,
    ]);
  });
});

describe("a password that came from the mailbox", () => {
  test("does not count, even on the lost phone, until it has signed in together with a strong factor", async () => {
    const { account } = await stranded();
    const phone = await world.verified(account);
    const reset = await resetFrom(phone, account);
    await signIn(phone, reset);
    expect(await askToRecover(phone, reset)).toEqual(refused("reset-password"));
    await world.verified(reset);
    expect(await askToRecover(world.browser(), reset)).toEqual(LINK_SENT);
  });

  test("is not vouched for by a passkey that signs in alone", async () => {
    const { key, factor } = await passkey();
    const { account, browser } = await stranded({ also: [factor] });
    const reset = await resetFrom(browser, account);
    expect(await tryPasskey(world.browser(), { ...account, key })).toMatchObject({ outcome: "SUCCESS" });
    expect(await askToRecover(browser, reset)).toEqual(refused("reset-password"));
  });

  test.each([
    ["sso", refused("reset-password")],
    ["password", LINK_SENT],
  ])(
    "and was changed again before any factor existed, after an app is added in a session by %s",
    async (via, expected) => {
      const { account, browser } = await stranded({ withTotp: false });
      const reset = await resetFrom(browser, account);
      await signIn(browser, reset);
      const changed = { ...account, password: `${NEW_PASSWORD} again` };
      await changePassword(browser, await currentVisit(browser), changed.password);
      const owner = await world.partial(changed);
      await world.services.db.session.updateMany({ where: { accountId: account.id }, data: { via } });
      await (await beginNewApp(world, owner)).confirm();
      expect(await askToRecover(browser, changed)).toEqual(expected);
    },
  );

  test("stays unproven through an admin's reset of the factors", async () => {
    const { account, browser } = await stranded();
    const reset = await resetFrom(browser, account);
    const stored = () => findProfile(world.services.db, "id", account.id);
    await resetMfa(world.browser(), (await stored()).account, "command");
    expect((await stored()).account.passwordUnproven).toBe(true);
    expect(await askToRecover(browser, reset)).toEqual(refused("no-factor"));
  });
});

describe("no recovery is begun", () => {
  test("by the password without the mailbox", async () => {
    const { account, browser } = await stranded();
    await askToRecover(browser, account);
    for (const token of [`${account.id}.${"A".repeat(43)}`, browser.jar.get("recovery")])
      expect(await startRecovery(browser, token)).toBe("dead");
    world.advance(WAIT);
    expect(await askToRecover(browser, account)).toEqual(LINK_SENT);
  });

  test("by opening the link in another browser, late, or with a cancel link's token", async () => {
    const { account, browser } = await stranded();
    await askToRecover(browser, account);
    const token = await mailedToken(world, account, "start");
    expect(await startRecovery(world.browser(), token)).toBe("other-browser");
    expect(await cancelRecovery(browser, token)).toBe(false);
    world.advance(1800);
    expect(await startRecovery(browser, token)).toBe("dead");
  });

  test.each(["reader", "editor"])(
    "from a denied IP address, and the %s is told of the attempt",
    async (role) => {
      const account = await world.account({ role });
      expect(await askToRecover(world.browser({ ip: "198.51.100.7" }), account)).toEqual(refused("unsafe"));
      expect((await world.mailTo(account)).at(-1).subject).toMatch(/stopped a sign-in/);
      const where = { userId: account.id, outcome: "RISK_DENY" };
      expect(await world.services.db.auditEvent.count({ where })).toBe(1);
    },
  );

  test("for staff", async () => {
    const { account, browser } = await stranded({ role: "editor" });
    expect(await askToRecover(browser, account)).toEqual({ outcome: "REFUSED", reason: "staff" });
  });
});

describe("the wait", () => {
  test("is told to mailbox, number and phone at its start and half way, and a text's link cancels it", async () => {
    const also = [
      { type: "SMS", secret: PHONE },
      { type: "PUSH", secret: "{}" },
    ];
    const { account, browser } = await waiting({ also });
    world.sent.sms.length = world.sent.push.length = 0;
    await world.mailTo(account);
    world.advance(WAIT / 2);
    const mails = (await world.mailTo(account)).filter(({ subject }) => /being recovered/.test(subject));
    expect([mails.length, world.sent.sms.length, world.sent.push.length]).toEqual([2, 2, 2]);

    const token = recoveryTokenIn([world.sent.sms[0].body], "cancel");
    expect(await startRecovery(browser, token)).toBe("dead");
    expect(await cancelRecovery(world.browser(), token)).toBe(true);
    world.advance(WAIT);
    expect((await world.mailTo(account)).at(-1).subject).toMatch(/was stopped/);
    expect(await askToRecover(browser, account)).toEqual(refused("stopped-password"));
  });

  test("is told to the number while the mail server hangs behind other recoveries' mails", async () => {
    const { db, senders } = world.services;
    const { account } = await waiting({ also: [{ type: "SMS", secret: PHONE }] });
    await db.pendingJob.deleteMany({ where: { NOT: { accountId: account.id } } });
    const stuck = {
      name: "recovery-news",
      accountId: account.id,
      data: { news: "stopped" },
      runAt: new Date(0),
    };
    await db.pendingJob.createMany({ data: Array(20).fill(stuck) });
    world.sent.sms.length = 0;

    const hang = Promise.withResolvers();
    const services = { ...world.services, senders: { ...senders, mail: () => hang.promise } };
    const worker = startWorker({ ...world.runtime, services });
    onTestFinished(() => (hang.resolve("sent"), worker.stop()));
    await expect.poll(() => world.sent.sms.length, { timeout: 10_000 }).toBe(1);
  });

  test('goes on through an e-mail code and "End all", and is finished by no other browser', async () => {
    const { account, browser } = await stranded();
    const other = await world.verified(account);
    await startWait(account, browser);
    const byMail = await world.partial(account);
    await verify(byMail, { factorType: "EMAIL", answer: await sentCode(world, byMail, "EMAIL") });
    await endOtherSessions(other, await currentVisit(other));
    world.advance(WAIT);
    expect(await askToRecover(other, account)).toEqual({ outcome: "REFUSED", reason: "elsewhere" });
    expect(await askToRecover(browser, account)).toMatchObject({ outcome: "OPENED" });
  });

  const STOPS = {
    "a strong verification": (account) => world.verified(account),
    "an admin": (account) => stopRecovery(world.browser(), account, "command"),
  };
  test.each(Object.keys(STOPS))(
    "is stopped by %s even at the last step, and that password cannot ask again",
    async (by) => {
      const { account, browser } = await waiting();
      const isListed = async () => (await recoveriesUnderWay(browser)).some(({ id }) => id === account.id);
      world.advance(WAIT);
      await askToRecover(browser, account);
      const app = await beginNewApp(world, browser);
      expect(await isListed()).toBe(true);
      await STOPS[by](account);
      expect(await isListed()).toBe(false);
      expect(await app.confirm()).toEqual({ problem: "start-again" });
      expect(await world.session(browser)).toBeUndefined();
      expect(await askToRecover(world.browser(), account)).toEqual(refused("stopped-password"));
      expect(await world.outcomes(account)).toContain("RECOVERY_STOPPED");
    },
  );

  test("can be asked for again after the asking browser itself has stopped it", async () => {
    const { account, browser } = await waiting();
    await cancelRecovery(browser, await mailedToken(world, account, "cancel"));
    await startWait(account, browser);
    await signIn(browser, account);
    await verify(browser, totp(account));
    expect(await askToRecover(browser, account)).toEqual(LINK_SENT);
  });

  test("once stopped, can be asked for with a new password, but not with the same one chosen again", async () => {
    const { account } = await waiting();
    const owner = await world.verified(account);
    const changeTo = async (password) => {
      await changePassword(owner, await currentVisit(owner), password);
      return askToRecover(world.browser(), { ...account, password });
    };
    expect(await changeTo(NEW_PASSWORD)).toEqual(LINK_SENT);
    expect(await changeTo(account.password)).toEqual(refused("stopped-password"));
  });

  test("is stopped by a passkey that signs in alone", async () => {
    const { key, factor } = await passkey();
    const { account, browser } = await waiting({ also: [factor] });
    expect(await tryPasskey(world.browser(), { ...account, key })).toMatchObject({ outcome: "SUCCESS" });
    world.advance(WAIT);
    expect(await askToRecover(browser, account)).toEqual(refused("stopped-password"));
  });

  test("is stopped by a password reset", async () => {
    const { account, browser } = await waiting();
    const reset = await resetFrom(world.browser(), account);
    world.advance(WAIT);
    expect(await askToRecover(browser, reset)).toEqual(refused("reset-password"));
  });

  test("that release 0.2.0 started keeps its 72 hours and its reset password", async () => {
    const { account, browser } = await stranded();
    await startWait(account, {
      ...browser,
      config: { ...browser.config, MFA_RECOVERY_WAIT_SECONDS: 72 * 3600 },
    });
    await world.services.db.account.update({ where: { id: account.id }, data: { emailCodesBarred: true } });
    browser.jar.delete("recovery");
    world.advance(72 * 3600);
    expect(await askToRecover(browser, account)).toMatchObject({ outcome: "OPENED" });
  });

  test("of 0 switches recovery off, for those under way too", async () => {
    const { account, browser } = await waiting();
    world.advance(WAIT);
    const off = { ...browser, config: { ...browser.config, MFA_RECOVERY_WAIT_SECONDS: 0 } };
    expect(await askToRecover(off, account)).toEqual({ outcome: "REFUSED", reason: "off" });
  });
});
