import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { hashPassword } from "#lib/accounts/password";
import { findProfile } from "#lib/accounts/profile";
import { translator } from "#lib/i18n/translator";
import { runDueJobs, runJob } from "#lib/jobs/run";
import { openLink } from "#lib/links/links";
import { requestLink } from "#lib/links/request-link";
import { verify } from "#lib/mfa/pipeline/verify";
import { createVault } from "#lib/platform/keys";
import { methodsAfterReset, resetPassword } from "#lib/recovery/reset-password";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { confirmSignUp } from "#lib/sign-up/confirm";
import { askForLink } from "#lib/web/link-forms";
import { useWorld } from "../support/world.ts";

const world = useWorld({
  MFA_MAX_ATTEMPTS: "2",
  THROTTLE_PASSWORD_FAILURES: "1",
  THROTTLE_LINKS_PER_ADDRESS: "5",
});

const PASSWORD = "cà phê sữa đá bên hồ";
const DEAD = { outcome: "DEAD_LINK" };

const newAddress = () => `${randomUUID()}@example.com`;
const profileOf = ({ email }) => findProfile(world.services.db, "email", email);
const ask = (purpose, email, browser = world.browser()) =>
  requestLink(browser, { purpose, email, returnTo: "/articles/tides" });
const signInAs = (email, password, browser = world.browser()) => signIn(browser, { email, password });

async function letterFor(purpose, email, browser) {
  await ask(purpose, email, browser);
  await runDueJobs(world.services);
  return world.sent.mail.findLast(({ to }) => to === email);
}
const tokenFor = async (purpose, email) => (await letterFor(purpose, email)).text.match(/token=([\w.-]+)/)[1];
const reset = async ({ email }) => resetPassword(world.browser(), await tokenFor("reset", email), PASSWORD);

describe("asking for a link", () => {
  test("answers and throttles alike whether or not there is an account", async () => {
    const { email } = await world.account({ withTotp: false });
    for (const purpose of ["signUp", "reset"]) {
      for (const address of [email, newAddress()]) {
        const answers = [];
        for (let round = 0; round < 4; round++) answers.push(await ask(purpose, address));
        expect(answers).toEqual([
          ...Array(3).fill({ outcome: "QUEUED" }),
          { outcome: "THROTTLED", retryAfterSeconds: 15 },
        ]);
      }
    }
  });

  test("the letter tells the mailbox's owner which it is, in the language they asked in", async () => {
    const { email } = await world.account({ withTotp: false });
    const known = await letterFor("signUp", email);
    expect(known.subject).toMatch(/already have an account/);
    expect(known.text).toContain("/sign-in?returnTo=%2Farticles%2Ftides\n");
    const unknown = await letterFor("reset", newAddress(), world.browser({ locale: "vi" }));
    expect(unknown.subject).toMatch(/chưa có tài khoản/);
    expect(known.text + unknown.text).not.toContain("token=");
  });

  test("requests at the same instant keep to the limits, per recipient and per network address", async () => {
    const queued = async (request) =>
      (await Promise.all(Array.from({ length: 9 }, request))).filter(({ outcome }) => outcome === "QUEUED");
    const [email, browser] = [newAddress(), world.browser()];
    expect(await queued(() => ask("signUp", email))).toHaveLength(3);
    expect(await queued(() => ask("reset", newAddress(), browser))).toHaveLength(5);
    await runDueJobs(world.services);
    expect(world.sent.mail.filter(({ to }) => to === email)).toHaveLength(3);
  });

  test("floods no inbox through its other spellings, which cannot keep the owner from a reset", async () => {
    const name = randomUUID().replaceAll("-", "");
    const owner = await world.account({ email: `m.ai${name}@gmail.com` });
    const spellings = Array.from({ length: 12 }, (_, tag) => `mai.${name}+${tag}@gmail.com`);
    for (const purpose of ["signUp", "reset"]) {
      const before = world.sent.mail.length;
      for (const email of spellings) await letterFor(purpose, email);
      expect(world.sent.mail.slice(before).filter(({ to }) => spellings.includes(to))).toHaveLength(9);
    }
    expect(await ask("signUp", spellings[0])).toMatchObject({ outcome: "THROTTLED" });
    expect((await letterFor("reset", owner.email)).text).toContain("/reset-password?");
    expect(await ask("signUp", `mai${name}@gmail.com`)).toEqual({ outcome: "QUEUED" });
  });

  test("on a site with no mail the form says so, and promises nothing", async () => {
    const browser = world.browser();
    const ctx = { ...browser, senders: { ...browser.senders, mail: null } };
    const state = await askForLink("reset")({ ctx, t: translator("en"), fields: { email: newAddress() } });
    expect(state).toMatchObject({ tone: "error", message: expect.stringContaining("cannot send e-mail") });
  });

  test("a mail that is tried again carries the same link, and never one that has been used", async () => {
    const { db } = world.services;
    const account = await world.account({ withTotp: false });
    await ask("reset", account.email);
    const job = await db.pendingJob.findFirst({ orderBy: { id: "desc" } });
    const tryAgain = async () => {
      await runJob(world.services, job);
      return world.sent.mail.at(-1).text.match(/token=([\w.-]+)/)[1];
    };
    const before = await db.link.count();
    const token = await tryAgain();
    expect([await tryAgain(), await tryAgain()]).toEqual([token, token]);
    expect(await db.link.count()).toBe(before + 1);

    expect((await resetPassword(world.browser(), token, PASSWORD)).outcome).toBe("DONE");
    await tryAgain();
    expect(await resetPassword(world.browser(), token, `${PASSWORD} again`)).toEqual(DEAD);
  });

  test("an outage has the job tried again for an hour, and no job or row holds the address or token", async () => {
    const { db } = world.services;
    const email = newAddress();
    await ask("signUp", email);
    const job = await db.pendingJob.findFirst({ orderBy: { id: "desc" } });
    await db.pendingJob.delete({ where: { id: job.id } });
    world.deliveryIsDown = true;
    await expect(runJob(world.services, job)).rejects.toThrow("not delivered");
    world.deliveryIsDown = false;
    await runJob(world.services, job);
    const stored = JSON.stringify([job.data, await db.link.findMany(), world.logs]);
    world.advance(3601);
    await runJob(world.services, job);

    const letters = world.sent.mail.filter(({ to }) => to === email);
    expect(letters).toHaveLength(1);
    for (const secret of [email, letters[0].text.match(/token=([\w.-]+)/)[1]])
      expect(stored).not.toContain(secret);
  });
});

describe("sign-up", () => {
  test("makes no account until the link's holder chooses a good password", async () => {
    const [email, browser] = [newAddress(), world.browser({ locale: "vi" })];
    const token = await tokenFor("signUp", email);
    expect(await confirmSignUp(browser, token, "ngắn")).toMatchObject({ outcome: "WEAK_PASSWORD" });
    expect(await profileOf({ email })).toBeNull();

    expect(await confirmSignUp(browser, token, PASSWORD)).toEqual({
      outcome: "DONE",
      redirectTo: "/sign-up/welcome?returnTo=%2Farticles%2Ftides",
    });
    const { account, session } = await currentVisit(browser);
    expect(account).toMatchObject({ email, role: "reader", locale: "vi" });
    expect(session).toMatchObject({ state: "full", mfaLevel: "none" });
    expect(await world.mailTo(account), "no alarm about a new device").toHaveLength(1);
    expect(await signInAs(email, PASSWORD.normalize("NFD"))).toMatchObject({ outcome: "SUCCESS" });
  });

  test("of several links confirmed at the same instant one wins, with its own password", async () => {
    const email = newAddress();
    const tokens = [await tokenFor("signUp", email), await tokenFor("signUp", email)];
    const results = await Promise.all(
      [...tokens, ...tokens].map((token, index) => confirmSignUp(world.browser(), token, PASSWORD + index)),
    );
    const outcomes = results.map(({ outcome }) => outcome);
    expect(outcomes.toSorted()).toEqual(["DEAD_LINK", "DEAD_LINK", "DEAD_LINK", "DONE"]);
    expect(await signInAs(email, PASSWORD + outcomes.indexOf("DONE"))).toMatchObject({ outcome: "SUCCESS" });
  });

  test("holds no claim on the address, and cannot touch an account made meanwhile", async () => {
    const email = newAddress();
    const token = await tokenFor("signUp", email);
    const { password } = await world.account({ email, withTotp: false });
    expect(await confirmSignUp(world.browser(), token, PASSWORD)).toEqual(DEAD);
    expect(await resetPassword(world.browser(), token, PASSWORD)).toEqual(DEAD);
    expect(await signInAs(email, password)).toMatchObject({ outcome: "SUCCESS" });
  });
});

describe("a link", () => {
  test.each([
    ["reset", 1800, "30 minutes"],
    ["signUp", 86_400, "24 hours"],
  ])("for a %s lasts %i seconds, however often it is opened", async (purpose, seconds, life) => {
    const email = purpose === "reset" ? (await world.account({ withTotp: false })).email : newAddress();
    const token = await tokenFor(purpose, email);
    expect(world.sent.mail.at(-1).text).toContain(`valid for ${life}`);
    for (const step of [0, seconds - 1]) {
      world.advance(step);
      expect(await openLink(world.services, purpose, token)).not.toBeNull();
    }
    world.advance(1);
    expect(await openLink(world.services, purpose, token)).toBeNull();
  });

  test("that is cut short, missing or sealed under a retired key is simply dead", async () => {
    const token = await tokenFor("signUp", newAddress());
    for (const wrong of [token.slice(0, -1), "", undefined, "\0\ud800"]) {
      expect(await openLink(world.services, "signUp", wrong)).toBeNull();
    }
    const keys = { ...world.services.keys, ...createVault(["another key"]) };
    expect(await openLink({ ...world.services, keys }, "signUp", token)).toBeNull();
  });
});

describe("a reset", () => {
  test("ends sessions, trust and set-ups under way, keeps factors, and signs nobody in", async () => {
    const account = await world.account({ also: [{ type: "SMS", setUpBy: randomUUID() }] });
    const trusted = await world.partial(account);
    await verify(trusted, { factorType: "TOTP", answer: world.code(account), rememberDevice: true });
    expect(await signIn(trusted, account)).toMatchObject({ outcome: "SUCCESS" });
    const [partial, browser] = [await world.partial(account), world.browser()];
    const token = await tokenFor("reset", account.email);

    expect(await resetPassword(browser, token, "passwordpassword")).toMatchObject({
      outcome: "WEAK_PASSWORD",
    });
    expect(await resetPassword(browser, token, PASSWORD)).toMatchObject({ outcome: "DONE" });
    expect(await Promise.all([trusted, partial, browser].map((each) => currentVisit(each)))).toEqual([
      null,
      null,
      null,
    ]);
    const { factors } = await profileOf(account);
    expect(factors.map(({ type }) => type).sort()).toEqual(["RECOVERY_CODE", "TOTP"]);
    expect((await world.outcomes(account)).at(-1)).toBe("PASSWORD_RESET");
    expect((await world.mailTo(account)).at(-1).subject).toBe("Your password was reset");
    expect(await signInAs(account.email, PASSWORD, trusted)).toMatchObject({ outcome: "MFA_REQUIRED" });
    expect(await signIn(browser, account)).toEqual({ outcome: "INVALID_CREDENTIALS" });
  });

  test("happens once, however many links are used at the same instant", async () => {
    const account = await world.account({ withTotp: false });
    const tokens = [await tokenFor("reset", account.email), await tokenFor("reset", account.email)];
    const results = await Promise.all(
      [...tokens, ...tokens].map((token) => resetPassword(world.browser(), token, PASSWORD)),
    );
    expect(results.filter(({ outcome }) => outcome === "DONE")).toHaveLength(1);
    expect(await world.outcomes(account)).toEqual(["ACCOUNT_CREATED", "PASSWORD_RESET"]);
    for (const token of tokens) expect(await resetPassword(world.browser(), token, PASSWORD)).toEqual(DEAD);
  });

  test("is ended by any other change of password", async () => {
    const { id, email } = await world.account({ withTotp: false });
    const [token, passwordHash] = [
      await tokenFor("reset", email),
      await hashPassword(world.browser(), "otter lamp quay"),
    ];
    await changeAccount(world.browser(), id, ({ update }) => update({ passwordHash }));
    expect(await resetPassword(world.browser(), token, PASSWORD)).toEqual(DEAD);
  });

  test("lifts the password throttle in every browser, and an MFA lockout", async () => {
    const account = await world.account();
    const browsers = [await world.verified(account), world.browser()];
    const guesser = await world.partial(account);
    for (const answer of Array(2).fill(world.wrongCode(account)))
      await verify(guesser, { factorType: "TOTP", answer });
    for (const browser of browsers) {
      await signInAs(account.email, "a wrong guess", browser);
      expect(await signIn(browser, account)).toMatchObject({ outcome: "THROTTLED" });
    }

    await reset(account);
    for (const browser of browsers) {
      world.advance(30);
      expect(await signInAs(account.email, PASSWORD, browser)).toMatchObject({ outcome: "MFA_REQUIRED" });
      const answer = world.code(account);
      expect(await verify(browser, { factorType: "TOTP", answer })).toMatchObject({ outcome: "SUCCESS" });
    }
  });

  test("turns e-mail codes off until a stronger factor has been shown", async () => {
    const account = await world.account({ also: [{ type: "EMAIL" }] });
    const foretold = methodsAfterReset(world.services, await profileOf(account));
    expect(foretold).toEqual(["TOTP", "RECOVERY_CODE"]);
    await reset(account);
    const browser = world.browser();
    expect((await signInAs(account.email, PASSWORD, browser)).factorTypes).toEqual(foretold);
    const byMail = await verify(browser, { factorType: "EMAIL", answer: "123456" });
    expect(byMail).toMatchObject({ outcome: "FACTOR_UNAVAILABLE" });
    await verify(browser, { factorType: "TOTP", answer: world.code(account) });
    expect((await signInAs(account.email, PASSWORD)).factorTypes).toContain("EMAIL");
  });

  test("leaves the mailbox no way in when it is the only factor, and bars nothing without MFA", async () => {
    const mailOnly = await world.account({ withTotp: false, also: [{ type: "EMAIL" }] });
    expect(methodsAfterReset(world.services, await profileOf(mailOnly))).toEqual([]);
    await reset(mailOnly);
    expect(await signInAs(mailOnly.email, PASSWORD)).toEqual({ outcome: "MFA_REQUIRED", factorTypes: [] });

    const plain = await world.account({ withTotp: false });
    expect(methodsAfterReset(world.services, await profileOf(plain))).toBeNull();
    await reset(plain);
    expect((await profileOf(plain)).account.emailCodesBarred).toBe(false);
  });
});
