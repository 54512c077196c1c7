import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openSecret } from "#lib/accounts/factors";
import { answerFromPhone, approverView, subscribePhone } from "#lib/enrolment/approver";
import { beginAuthenticator, confirmCode, sendSetUpCode } from "#lib/enrolment/code-set-up";
import { readName } from "#lib/enrolment/limits";
import { removeFactor } from "#lib/enrolment/manage-factors";
import { beginPairing, claimPairing, confirmPairing, pairingOf } from "#lib/enrolment/pairing";
import { pendingOf } from "#lib/enrolment/pending";
import { readPhoneNumber } from "#lib/enrolment/phone-number";
import { issueRecoveryCodes, unsavedRecoveryCodes } from "#lib/enrolment/recovery-codes";
import { totpCode } from "#lib/mfa/factors/totp";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { verify } from "#lib/mfa/pipeline/verify";
import { lacks } from "#lib/mfa/step-up/access";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { endOtherSessions } from "#lib/self-service/devices";
import { currentVisit } from "#lib/session/load";
import { chargeHash } from "#lib/throttle/password";
import { PHONE } from "../support/accounts.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();

const as = async (browser, act, ...rest) => act(browser, await currentVisit(browser), ...rest);
const lastCode = (channel) =>
  /^\d{6}\b/m.exec(world.sent[channel].at(-1).text ?? world.sent[channel].at(-1).body)[0];
const held = async (browser) =>
  (await currentVisit(browser)).factors.filter(({ status }) => status !== "pending").map(({ type }) => type);

async function withoutFactor(options) {
  const account = await world.account({ withTotp: false, ...options });
  return { account, browser: await world.partial(account) };
}

async function scanAuthenticator(browser) {
  await as(browser, beginAuthenticator);
  const visit = await currentVisit(browser);
  const secret = openSecret(browser.keys, pendingOf(browser, visit, visit.session.id, "TOTP"));
  return { code: totpCode(secret, world.now()) };
}

async function pairPhone(browser, phone = world.browser()) {
  await as(browser, beginPairing);
  await claimPairing(phone, (await as(browser, pairingOf)).token);
  await as(browser, confirmPairing);
  return phone;
}

describe("adding a factor", () => {
  test("the first one brings backup codes, raises the session under a new token, and spends its code", async () => {
    const { account, browser } = await withoutFactor();
    const before = world.browser({ jar: new Map(browser.jar) });
    const answer = await scanAuthenticator(browser);
    expect(await as(browser, confirmCode, "TOTP", answer)).toEqual({
      added: true,
      hasNewRecoveryCodes: true,
    });
    expect(await as(browser, unsavedRecoveryCodes)).toHaveLength(10);
    expect((await currentVisit(browser)).session.mfaLevel).toBe("strong");
    expect(await currentVisit(before)).toBeNull();
    const again = await verify(await world.partial(account), { factorType: "TOTP", answer: answer.code });
    expect(again.outcome).toBe("REPLAYED_CODE");
  });

  test("with the hash queue full nothing is turned on, and the same code works afterwards", async () => {
    const { browser } = await withoutFactor();
    const answer = await scanAuthenticator(browser);
    const full = { turns: 0, run: async () => null, hold: async () => null };
    await expect(as({ ...browser, hashQueue: full }, confirmCode, "TOTP", answer)).rejects.toMatchObject({
      wait: { outcome: "THROTTLED", busy: true },
    });
    expect(await held(browser)).toEqual([]);
    expect(await as(browser, confirmCode, "TOTP", answer)).toEqual({
      added: true,
      hasNewRecoveryCodes: true,
    });
  });

  test("the first backup codes come even when the account has used up its hashes", async () => {
    const { account, browser } = await withoutFactor();
    const capped = { ...browser, config: { ...browser.config, CAP_HASHES_PER_ACCOUNT: 1 } };
    await chargeHash(capped, account);
    const result = await as(capped, confirmCode, "TOTP", await scanAuthenticator(browser));
    expect(result).toEqual({ added: true, hasNewRecoveryCodes: true });
  });

  test("a confirmation sent ten times at once adds one factor and one set of codes", async () => {
    const { account, browser } = await withoutFactor();
    const answer = await scanAuthenticator(browser);
    const visit = await currentVisit(browser);
    const results = await Promise.all(
      Array.from({ length: 10 }, () => confirmCode(browser, visit, "TOTP", answer)),
    );
    expect(results.filter(({ added }) => added)).toHaveLength(1);
    expect((await held(browser)).sort()).toEqual(["RECOVERY_CODE", "TOTP"]);
    expect((await world.outcomes(account)).filter((each) => each === "FACTOR_ADDED")).toHaveLength(1);
  });

  test("a basic session cannot add a factor while the account holds a strong one", async () => {
    const account = await world.account({ also: [{ type: "EMAIL" }] });
    const browser = await world.partial(account);
    await challenge(browser, "EMAIL");
    await verify(browser, { factorType: "EMAIL", answer: lastCode("mail") });
    expect(await as(browser, lacks, "change-factors")).toBe("step-up");
    expect((await beginStepUp(browser, { action: "change-factors" })).factorTypes).not.toContain("EMAIL");
    expect(await as(browser, confirmCode, "TOTP", await scanAuthenticator(browser))).toEqual({
      problem: "start-again",
    });
    expect((await currentVisit(browser)).session.mfaLevel).toBe("basic");
  });

  test("a set-up is void once its session is ended, or another session adds a stronger factor", async () => {
    const { account, browser: owner } = await withoutFactor();
    const [ended, overtaken] = [await world.partial(account), await world.partial(account)];
    const answer = await scanAuthenticator(ended);
    expect(await as(owner, confirmCode, "TOTP", answer)).toEqual({ problem: "start-again" });
    const stale = await currentVisit(ended);
    await as(owner, endOtherSessions, stale.session.id);
    expect(await confirmCode(ended, stale, "TOTP", answer)).toEqual({ problem: "start-again" });

    const late = await scanAuthenticator(overtaken);
    const early = await currentVisit(overtaken);
    await pairPhone(owner);
    expect(await confirmCode(overtaken, early, "TOTP", late)).toEqual({ problem: "start-again" });
  });

  test("a disabled factor makes way for its replacement", async () => {
    const account = await world.account();
    const browser = await world.verified(account);
    await browser.db.factor.updateMany({
      where: { accountId: account.id, type: "TOTP" },
      data: { status: "disabled" },
    });
    await as(browser, confirmCode, "TOTP", await scanAuthenticator(browser));
    expect((await currentVisit(browser)).factors.map(({ status }) => status)).toEqual(["active", "active"]);
  });

  test("a name is one line of at most 40 characters", () => {
    expect(readName(" Work\r\n\u202Ephone ")).toBe("Work phone");
    expect(readName("😀".repeat(40))).toHaveLength(80);
    expect(readName("x".repeat(41))).toBeNull();
  });
});

describe("a phone number", () => {
  test("is read as people type it", async () => {
    const read = (typed, country = "US") => readPhoneNumber({ SMS_DEFAULT_COUNTRY: country }, typed);
    for (const typed of [
      "0084 912 345 678",
      "+84 (0)91 234 5678",
      "＋８４９１２３４５６７８",
      "\u202A+84.912.345.678\u202C",
    ]) {
      expect(read(typed)).toBe(PHONE);
    }
    expect(read("091 234 5678", "VN")).toBe(PHONE);
    expect(read("(202) 555-0123")).toBe("+12025550123");
    await fc.assert(
      fc.property(fc.string({ unit: "binary" }), (typed) => /^(\+\d{6,15})?$/.test(read(typed) ?? "")),
    );
  });

  test("is confirmed only by a code sent to it", async () => {
    const { browser } = await withoutFactor();
    await as(browser, sendSetUpCode, "SMS", "+12025550123");
    const code = lastCode("sms");
    expect(await as(browser, sendSetUpCode, "SMS", PHONE)).toEqual({
      outcome: "THROTTLED",
      justSent: true,
      retryAfterSeconds: 30,
    });
    world.advance(30);
    await as(browser, sendSetUpCode, "SMS", PHONE);
    expect((await as(browser, confirmCode, "SMS", { code })).outcome).toBe("INVALID_CODE");
    expect((await as(browser, confirmCode, "SMS", { code: lastCode("sms") })).added).toBe(true);
  });

  test("cannot be guessed: of 30 wrong codes at once, 5 are judged", async () => {
    const { browser } = await withoutFactor();
    await as(browser, sendSetUpCode, "SMS", PHONE);
    const [right, visit] = [lastCode("sms"), await currentVisit(browser)];
    const code = right === "000000" ? "111111" : "000000";
    const results = await Promise.all(
      Array.from({ length: 30 }, () => confirmCode(browser, visit, "SMS", { code })),
    );
    expect(results.flatMap(({ attemptsLeft }) => attemptsLeft ?? []).sort()).toEqual([1, 2, 3, 4]);
    expect(await as(browser, confirmCode, "SMS", { code: right })).toEqual({ problem: "start-again" });
  });

  test("is sent no more than ten codes an hour", async () => {
    const { browser } = await withoutFactor();
    const before = world.sent.sms.length;
    for (let round = 0; round < 12; round++) {
      await as(browser, sendSetUpCode, "SMS", PHONE);
      world.advance(30);
    }
    expect(world.sent.sms.length - before).toBe(10);
  });
});

test("a number that has texted STOP is told so at set-up, and another can be given at once", async () => {
  const { browser } = await withoutFactor();
  const stopped = { ...browser, senders: { ...browser.senders, sms: async () => "opted-out" } };
  expect(await as(stopped, sendSetUpCode, "SMS", PHONE)).toEqual({
    outcome: "DELIVERY_FAILED",
    undeliverable: "opted-out",
  });
  expect(await as(browser, sendSetUpCode, "SMS", PHONE.replace(/\d$/, "1"))).toBeNull();
});

describe("pairing a phone", () => {
  test("the QR code works for one of ten phones at once, and for ten minutes", async () => {
    const { browser } = await withoutFactor();
    await as(browser, beginPairing);
    expect(await as(browser, confirmPairing)).toEqual({ problem: "not-paired" });
    const { token } = await as(browser, pairingOf);
    const claims = await Promise.all(Array.from({ length: 10 }, () => claimPairing(world.browser(), token)));
    expect(claims.filter(Boolean)).toHaveLength(1);

    await as(browser, beginPairing);
    const next = await as(browser, pairingOf);
    world.advance(600);
    expect(await claimPairing(world.browser(), next.token)).toBe(false);
  });

  test("a phone answers for its own accounts only, and for none once it is removed", async () => {
    const [one, two, stranger] = [await withoutFactor(), await withoutFactor(), await withoutFactor()];
    const phone = await pairPhone(two.browser, await pairPhone(one.browser));
    const strangersPhone = await pairPhone(stranger.browser);
    const { number } = await challenge(await world.partial(one.account), "PUSH");
    const view = await approverView(phone);
    expect(view).toHaveLength(2);
    const { phoneId, prompts } = view.find(({ email }) => email === one.account.email);
    const reply = { ...prompts[0], decision: "approve", number };

    const [{ phoneId: strangersId }] = await approverView(strangersPhone);
    expect(await answerFromPhone(strangersPhone, phoneId, reply)).toBe("gone");
    expect(await answerFromPhone(strangersPhone, strangersId, reply)).toBe("gone");
    await removeFactor(one.browser, one.account.id, phoneId);
    expect(await answerFromPhone(phone, phoneId, reply)).toBe("gone");
    expect(await approverView(phone)).toHaveLength(1);
  });

  test("a subscription at an unknown push service is not kept", async () => {
    const phone = await pairPhone((await withoutFactor()).browser);
    expect(await subscribePhone(phone, { endpoint: "https://push.example/1", keys: {} })).toBe(false);
  });
});

describe("removing and replacing", () => {
  test("staff who remove both strong factors at once keep one", async () => {
    const account = await world.account({
      role: "editor",
      also: [{ type: "SMS", secret: PHONE }, { type: "EMAIL" }],
    });
    const browser = await world.verified(account);
    const strong = (await currentVisit(browser)).factors.filter(
      ({ type }) => type === "TOTP" || type === "SMS",
    );
    const results = await Promise.all(strong.map(({ id }) => removeFactor(browser, account.id, id)));
    expect(results.sort()).toEqual(["must-keep", "removed"]);
  });

  test("the last real factor takes the backup codes with it, and nobody removes another's", async () => {
    const [account, other] = [await world.account(), await world.account({ withTotp: false })];
    const browser = await world.verified(account);
    const { id } = (await currentVisit(browser)).factors.find(({ type }) => type === "TOTP");
    expect(await removeFactor(browser, other.id, id)).toBe("gone");
    expect(await removeFactor(browser, account.id, id)).toBe("removed-last");
    expect(await held(browser)).toEqual([]);
  });

  test("new backup codes end the old, are shown to their own session only, and a double press makes one set", async () => {
    const account = await world.account();
    const [browser, other] = [await world.verified(account), await world.verified(account)];
    const visit = await currentVisit(browser);
    const issued = await Promise.all([
      issueRecoveryCodes(browser, visit),
      issueRecoveryCodes(browser, visit),
    ]);
    expect(issued.sort()).toEqual([false, true]);
    const [fresh] = await as(browser, unsavedRecoveryCodes);
    expect(unsavedRecoveryCodes(browser, await currentVisit(other))).toBeNull();

    const signingIn = await world.partial(account);
    const answer = async (code) =>
      (await verify(signingIn, { factorType: "RECOVERY_CODE", answer: code })).outcome;
    expect([await answer(account.recoveryCodes[0]), await answer(fresh)]).toEqual([
      "INVALID_CODE",
      "SUCCESS",
    ]);
  });
});
