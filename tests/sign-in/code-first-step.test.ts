// A right sign-in code must give the mailbox nothing that a password reset does not.
import { describe, expect, test } from "vitest";
import { findProfile } from "#lib/accounts/profile";
import { canAdd } from "#lib/enrolment/limits";
import { runDueJobs } from "#lib/jobs/run";
import { requestLink } from "#lib/links/request-link";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { verify } from "#lib/mfa/pipeline/verify";
import { lacks } from "#lib/mfa/step-up/access";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { assuranceOf, canMeet } from "#lib/provider/assurance";
import { resetPassword } from "#lib/recovery/reset-password";
import { currentVisit } from "#lib/session/load";
import { signOut } from "#lib/session/sign-out";
import { verifySignInCode } from "#lib/sign-in/code/verify";
import { signIn } from "#lib/sign-in/password";
import { ADDRESSES } from "../support/accounts.ts";
import { askCode, codeIn, signInByCode, withoutPassword } from "../support/sign-in-code.ts";
import { useWorld } from "../support/world.ts";

const DENIED_IP = "203.0.113.7";
const NEW_PASSWORD = "otter lamp quay drum";
const EMAIL_CODES = { also: [{ type: "EMAIL" }] };
const world = useWorld({ RISK_DENY_LIST: DENIED_IP });

const stored = async ({ id }) => (await findProfile(world.services.db, "id", id)).account;
const update = ({ id }, data) => world.services.db.account.update({ where: { id }, data });
const assurance = async (browser) => assuranceOf(browser, await currentVisit(browser));

function giveTotp(browser, account, more) {
  world.advance(30);
  return verify(browser, { factorType: "TOTP", answer: world.code(account), ...more });
}

async function giveMailedCode(browser) {
  world.advance(30);
  await challenge(browser, "EMAIL");
  return verify(browser, { factorType: "EMAIL", answer: codeIn(world.sent.mail.at(-1)) });
}

async function reset({ email }) {
  await requestLink(world.browser(), { purpose: "reset", email, returnTo: "/" });
  await runDueJobs(world.services);
  const { text } = world.sent.mail.findLast((mail) => mail.to === email && /token=/.test(mail.text));
  await resetPassword(world.browser(), text.match(/token=([\w.-]+)/)[1], NEW_PASSWORD);
}

test("a strong factor is still owed, and an e-mail code will not do for it", async () => {
  for (const account of [await world.account(EMAIL_CODES), await withoutPassword(world, EMAIL_CODES)]) {
    const { browser, result } = await signInByCode(world, account);
    expect(result).toEqual({ outcome: "MFA_REQUIRED", factorTypes: ["TOTP", "RECOVERY_CODE"] });
    expect(await challenge(browser, "EMAIL")).toEqual({ outcome: "FACTOR_UNAVAILABLE" });
    expect(await giveTotp(browser, account)).toMatchObject({ outcome: "SUCCESS", mfaLevel: "strong" });
    expect((await assurance(browser)).amr).toEqual(["email", "otp", "mfa"]);
  }
});

describe("a reader whose only factor is e-mail codes", () => {
  const options = { withTotp: false, ...EMAIL_CODES };

  test("is asked for the password, which then makes two steps, also far from home", async () => {
    const account = await world.account(options);
    for (const ip of [ADDRESSES.london, ADDRESSES.sydney]) {
      const { browser, result } = await signInByCode(world, account, world.browser({ ip }));
      expect(result.factorTypes).toEqual(["PASSWORD"]);
      const answer = (password) => verify(browser, { factorType: "PASSWORD", answer: password });
      expect(await answer("not it")).toMatchObject({ outcome: "INVALID_CODE", attemptsLeft: 4 });
      expect(await answer(account.password)).toMatchObject({ outcome: "SUCCESS", mfaLevel: "basic" });
      expect((await assurance(browser)).amr).toEqual(["email", "pwd"]);
    }
  });

  test("cannot be got round with a reset password and a code", async () => {
    const account = await world.account(options);
    await reset(account);
    const { browser, result } = await signInByCode(world, account);
    expect(result).toEqual({ outcome: "MFA_REQUIRED", factorTypes: [] });
    const answered = await verify(browser, { factorType: "PASSWORD", answer: NEW_PASSWORD });
    expect(answered.outcome).toBe("FACTOR_UNAVAILABLE");
  });
});

test.each([
  ["no factor and no password", () => withoutPassword(world, { withTotp: false }), ["EMAIL"]],
  ["no factor and a password", () => world.account({ withTotp: false }), ["EMAIL", "PASSWORD"]],
  [
    "only e-mail codes and no password",
    () => withoutPassword(world, { withTotp: false, ...EMAIL_CODES }),
    ["EMAIL"],
  ],
])("a reader with %s steps up by a mailed code, which is no second step", async (_, make, factorTypes) => {
  const { browser } = await signInByCode(world, await make());
  expect(await beginStepUp(browser, { action: "delete-account" })).toMatchObject({ factorTypes });
  expect(await giveMailedCode(browser)).toMatchObject({ outcome: "SUCCESS", mfaLevel: "none" });
  const visit = await currentVisit(browser);
  expect([lacks(browser, visit, "delete-account"), canMeet(visit, "basic")]).toEqual([null, false]);
  expect(await assurance(browser)).toMatchObject({ level: "none", amr: ["email"] });
});

test("e-mail codes are not offered as a factor to a reader with no password", async () => {
  const { browser } = await signInByCode(world, await withoutPassword(world, { withTotp: false }));
  const visit = await currentVisit(browser);
  expect(["TOTP", "EMAIL"].map((type) => canAdd(browser, visit, type))).toEqual([true, false]);
});

test("it ends no lockout", async () => {
  const account = await world.account();
  const guesser = await world.partial(account);
  for (let each = 0; each < 5; each++)
    await verify(guesser, { factorType: "TOTP", answer: world.wrongCode(account) });
  const { browser } = await signInByCode(world, account);
  expect((await giveTotp(browser, account)).outcome).toBe("LOCKOUT");
});

test("it does not make a reset password count, even together with a strong factor", async () => {
  const account = await world.account(EMAIL_CODES);
  await reset(account);
  const { browser } = await signInByCode(world, account);
  expect((await giveTotp(browser, account)).outcome).toBe("SUCCESS");
  expect(await stored(account)).toMatchObject({ passwordUnproven: true, emailCodesBarred: true });
});

test("it gets past neither a suspension nor the deny list", async () => {
  const account = await withoutPassword(world, { withTotp: false });
  const denied = world.browser({ ip: DENIED_IP });
  expect((await signInByCode(world, account, denied)).result.outcome).toBe("RISK_DENY");
  const code = await askCode(world, denied, "newcomer@example.com");
  expect((await verifySignInCode(denied, { code, signUp: true })).outcome).toBe("RISK_DENY");
  expect(await findProfile(world.services.db, "email", "newcomer@example.com")).toBeNull();
  await update(account, { suspendedAt: new Date() });
  expect((await signInByCode(world, account)).result.outcome).toBe("ACCOUNT_SUSPENDED");
});

test("impossible travel asks a reader with no password for one more factor, and strands nobody", async () => {
  const account = await withoutPassword(world);
  await giveTotp(
    (await signInByCode(world, account, world.browser({ ip: ADDRESSES.london }))).browser,
    account,
  );
  const { browser } = await signInByCode(world, account, world.browser({ ip: ADDRESSES.sydney }));
  expect((await giveTotp(browser, account)).outcome).toBe("ADDITIONAL_FACTOR_REQUIRED");
  expect(await giveMailedCode(browser)).toMatchObject({ outcome: "SUCCESS", mfaLevel: "strong" });
});

test("a device is trusted after a code only if that trust was given after a code", async () => {
  const account = await world.account();
  const browser = await world.partial(account);
  await giveTotp(browser, account, { rememberDevice: true });
  await signOut(browser);
  expect((await signInByCode(world, account, browser)).result.outcome).toBe("MFA_REQUIRED");
  await giveTotp(browser, account, { rememberDevice: true });
  await signOut(browser);
  const { result } = await signInByCode(world, account, browser);
  expect(result).toMatchObject({ outcome: "SUCCESS", mfaLevel: "basic" });
});

describe("an imported address that was never confirmed", () => {
  async function imported(options) {
    const account = await world.account({ withTotp: false, ...options });
    await update(account, { emailVerified: false });
    return { account, registrant: await world.partial(account) };
  }

  test("is confirmed by a code, which shuts out whoever else chose its password", async () => {
    const { account, registrant } = await imported();
    expect((await signInByCode(world, account)).result.outcome).toBe("SUCCESS");
    expect(await stored(account)).toMatchObject({ emailVerified: true, passwordHash: null });
    expect(await currentVisit(registrant)).toBeNull();
    expect((await world.mailTo(account)).map(({ subject }) => subject).join()).toContain(
      "old password is gone",
    );
  });

  test("loses a provider that its registrant linked when the mailbox's owner resets the password", async () => {
    const { db } = world.services;
    const accounts = [(await imported()).account, await world.account()];
    const left = [];
    for (const account of accounts) {
      const identity = { issuer: "https://id.example", subject: account.id, createdAt: new Date() };
      await db.identity.create({ data: { ...identity, accountId: account.id } });
      await reset(account);
      left.push(await db.identity.count({ where: { accountId: account.id } }));
    }
    expect(left).toEqual([0, 1]);
  });

  test("keeps its password if the same browser has shown both", async () => {
    const { account, registrant } = await imported();
    await signInByCode(world, account, registrant);
    expect((await stored(account)).emailVerified).toBe(true);
    expect((await signIn(world.browser(), account)).outcome).toBe("SUCCESS");
  });

  test("is confirmed only together with its factor, if it has one", async () => {
    const { account } = await imported({ withTotp: true });
    const { browser } = await signInByCode(world, account);
    expect((await stored(account)).emailVerified).toBe(false);
    await giveTotp(browser, account);
    expect((await stored(account)).emailVerified).toBe(true);
  });
});
