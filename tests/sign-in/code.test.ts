// Asking for a code and giving it. What a right code then opens is in code-first-step.test.ts.
import { randomUUID } from "node:crypto";
import * as fc from "fast-check";
import { afterEach, describe, expect, test } from "vitest";
import { findProfile } from "#lib/accounts/profile";
import { runDueJobs } from "#lib/jobs/run";
import { requestLink } from "#lib/links/request-link";
import { settingsSchema } from "#lib/platform/settings";
import { changePassword } from "#lib/self-service/change-password";
import { currentVisit } from "#lib/session/load";
import { openUnlockToken } from "#lib/sign-in/code/allowance";
import { judgeCode } from "#lib/sign-in/code/flow";
import { verifyOrRepeatSignInCode } from "#lib/sign-in/code/repeat";
import { requestSignInCode } from "#lib/sign-in/code/request";
import { signUpAfterCode, verifySignInCode } from "#lib/sign-in/code/verify";
import { confirmSignUp } from "#lib/sign-up/confirm";
import { ADDRESSES } from "../support/accounts.ts";
import { askCode, codeIn, otherThan, signInByCode } from "../support/sign-in-code.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld({ THROTTLE_ADDRESS_FAILURES: "12" });
afterEach(() => void (world.deliveryIsDown = false));

const newEmail = () => `${randomUUID()}@example.com`;
const reader = () => world.account({ withTotp: false });
const give = (browser, code, signUp) => verifySignInCode(browser, { code, signUp });
const outcomeOf = async (answer) => (await answer).outcome;
const mailsTo = (email) => world.sent.mail.filter(({ to }) => to === email);
const withSettings = (browser, settings) => ({ ...browser, config: { ...browser.config, ...settings } });

describe("a newcomer", () => {
  test("who signs up gets an account with no password, and lands where they were going", async () => {
    const [browser, email] = [world.browser({ ip: ADDRESSES.london }), newEmail()];
    const code = await askCode(world, browser, email, { returnTo: "/articles/tides", signUp: true });
    expect(await findProfile(world.services.db, "email", email)).toBeNull();
    expect(await give(browser, code)).toMatchObject({ outcome: "SUCCESS", redirectTo: "/articles/tides" });
    const { account, session } = await currentVisit(browser);
    expect(account).toMatchObject({ email, role: "reader", passwordHash: null, emailVerified: true });
    expect(session).toMatchObject({ via: "code", mfaLevel: "none" });

    const [mail, ...others] = await world.mailTo(account);
    expect(others).toEqual([]);
    expect(mail.subject).toBe(`${code} is your sign-in code for The Daily Ledger`);
    expect(mail.headers).toEqual({ "One-Time-Code": `code=${code}; origin=localhost` });
    expect(mail.text).toMatch(/valid for 10 minutes.*Chrome · Windows, .*GB.*Never pass this code on/s);
    expect(world.logs.join()).not.toMatch(new RegExp(`${code}|${email}`));
  });

  test("who signs in is offered an account after the right code, and not before", async () => {
    for (const accept of [
      (browser) => signUpAfterCode(browser),
      (browser, code) => give(browser, code, true),
    ]) {
      const browser = world.browser();
      const code = await askCode(world, browser, newEmail());
      expect(await outcomeOf(signUpAfterCode(browser))).toBe("EXPIRED_CODE");
      expect(await give(browser, code)).toEqual({ outcome: "NO_ACCOUNT" });
      expect(await outcomeOf(accept(browser, code))).toBe("SUCCESS");
    }
  });

  test("who has an account after all is signed in to it, however the address is spelled", async () => {
    const [account, browser] = [await reader(), world.browser()];
    await requestSignInCode(browser, { email: ` Mai <${account.email.toUpperCase()}> `, signUp: true });
    await give(browser, codeIn(mailsTo(account.email)[0]));
    expect((await currentVisit(browser)).account.id).toBe(account.id);
  });

  test("in two browsers at once gets one account", async () => {
    const [email, browsers, codes] = [newEmail(), [world.browser(), world.browser()], []];
    for (const browser of browsers) codes.push(await askCode(world, browser, email));
    await Promise.all(browsers.map((browser, index) => give(browser, codes[index], true)));
    const [first, second] = await Promise.all(browsers.map((browser) => currentVisit(browser)));
    expect(first.account.id).toBe(second.account.id);
  });

  test("gets no account with SIGN_UP=false, by a code or by a link that was mailed earlier", async () => {
    const [browser, email] = [withSettings(world.browser(), { SIGN_UP: false }), newEmail()];
    const code = await askCode(world, browser, email);
    const closed = { outcome: "NO_ACCOUNT", contact: "help@localhost" };
    expect([await give(browser, code, true), await signUpAfterCode(browser)]).toEqual([closed, closed]);
    await requestLink(world.browser(), { purpose: "signUp", email, returnTo: "/" });
    await runDueJobs(world.services);
    const token = mailsTo(email)
      .at(-1)
      .text.match(/token=([\w.-]+)/)[1];
    expect(await confirmSignUp(browser, token, "otter lamp quay drum")).toEqual({ outcome: "DEAD_LINK" });
    expect(await findProfile(world.services.db, "email", email)).toBeNull();
  });
});

test("a reader, staff, a suspended reader and nobody get the same answers and one mail each", async () => {
  const [staff, suspended] = [await world.account({ role: "editor" }), await reader()];
  await world.services.db.account.update({ where: { id: suspended.id }, data: { suspendedAt: new Date() } });
  const seen = [];
  for (const email of [(await reader()).email, staff.email, suspended.email, newEmail()]) {
    const browser = world.browser();
    const ask = () => requestSignInCode(browser, { email });
    const answers = [await ask(), await ask(), await give(browser, otherThan(codeIn(mailsTo(email)[0])))];
    seen.push({ answers, cookies: [...browser.jar.keys()], mails: mailsTo(email).length });
  }
  expect(seen).toEqual(Array(4).fill(seen[0]));
  expect(seen[0].answers.map(({ outcome }) => outcome)).toEqual([
    "CHALLENGE_READY",
    "THROTTLED",
    "INVALID_CODE",
  ]);
  expect(mailsTo(staff.email)[0].subject).toMatch(/Staff .* cannot sign in with a code/);
  expect(codeIn(mailsTo(staff.email)[0])).toBeUndefined();
});

describe("a code", () => {
  test("works only in the browser that asked, and from 20 copies of it lets exactly one in", async () => {
    const [{ email }, browser, other] = [await reader(), world.browser(), world.browser()];
    const code = await askCode(world, browser, email);
    await askCode(world, other, email);
    expect(await outcomeOf(give(other, code))).toBe("INVALID_CODE");
    expect(await outcomeOf(give(world.browser(), code))).toBe("INVALID_CODE");
    const copies = Array.from({ length: 20 }, () => world.copyOf(browser));
    const outcomes = await Promise.all(copies.map((copy) => outcomeOf(give(copy, code))));
    expect(outcomes.sort()).toEqual([...Array(19).fill("EXPIRED_CODE"), "SUCCESS"]);
  });

  test("lasts 10 minutes, and outlives a resend", async () => {
    const [{ email }, browser] = [await reader(), world.browser()];
    const first = await askCode(world, browser, email);
    world.advance(30);
    const second = await askCode(world, browser, email);
    world.advance(30);
    await askCode(world, browser, email);
    world.advance(540);
    expect(await outcomeOf(give(browser, first))).toBe("EXPIRED_CODE");
    expect(await outcomeOf(give(browser, second))).toBe("SUCCESS");
  });

  test("is read as people type it, and a wrong shape costs no guess", async () => {
    const [account, browser] = [await reader(), world.browser()];
    const code = await askCode(world, browser, account.email);
    for (const typed of [undefined, "", code.slice(1), `${code}0`, "abcdefgh", "1".repeat(999)])
      expect(await give(browser, typed)).toEqual({ outcome: "INVALID_FORMAT", expected: "signInCode" });
    expect(await give(browser, otherThan(code))).toEqual({ outcome: "INVALID_CODE", attemptsLeft: 4 });
    const wide = code.replace(/\d/g, (digit) => "０１２３４５６７８９"[digit]);
    expect(await outcomeOf(give(browser, ` ${wide.slice(0, 4)}-${wide.slice(4)}\u200b`))).toBe("SUCCESS");
    expect((await world.outcomes(account)).slice(-2)).toEqual(["INVALID_CODE", "SIGNED_IN"]);
  });

  test("ends with a change of password or of role", async () => {
    const promote = ({ id }) => world.services.db.account.update({ where: { id }, data: { role: "editor" } });
    async function newPassword(account) {
      const own = await world.partial(account);
      await changePassword(own, await currentVisit(own), "otter lamp quay drum");
    }
    for (const change of [promote, newPassword]) {
      const [account, browser] = [await reader(), world.browser()];
      const code = await askCode(world, browser, account.email);
      await change(account);
      expect(await outcomeOf(give(browser, code))).toBe("EXPIRED_CODE");
    }
  });

  test("is not lost to a fault of ours", async () => {
    const [{ email }, browser] = [await reader(), world.browser({ ip: ADDRESSES.hanoi })];
    const code = await askCode(world, browser, email);
    await expect(
      give({ ...browser, locate: () => Promise.reject(new Error("down")) }, code),
    ).rejects.toThrow();
    expect(await outcomeOf(give(browser, code))).toBe("SUCCESS");
  });

  test("that could not be mailed is told, and can be tried again and again", async () => {
    const [{ email }, browser] = [await reader(), world.browser()];
    world.deliveryIsDown = true;
    for (let each = 0; each < 12; each++)
      expect(await requestSignInCode(browser, { email })).toEqual({ outcome: "DELIVERY_FAILED" });
    world.deliveryIsDown = false;
    expect(await outcomeOf(give(browser, await askCode(world, browser, email)))).toBe("SUCCESS");
  });

  test("that arrives although the server failed works, and sending it again buys no guesses", async () => {
    const [{ email }, browser, arrived] = [await reader(), world.browser(), []];
    browser.senders = { mail: async (mail) => (arrived.push(codeIn(mail)), "failed") };
    await requestSignInCode(browser, { email });
    expect((await give(browser, otherThan(arrived[0]))).attemptsLeft).toBe(4);
    await requestSignInCode(browser, { email });
    expect(arrived[1]).toBe(arrived[0]);
    expect((await give(browser, otherThan(arrived[0]))).attemptsLeft).toBe(3);
    expect(await outcomeOf(give(browser, arrived[0]))).toBe("SUCCESS");
  });

  test("is neither sent nor taken with SIGN_IN_BY_CODE=false", async () => {
    const [{ email }, browser] = [await reader(), world.browser()];
    const [code, off] = [
      await askCode(world, browser, email),
      withSettings(browser, { SIGN_IN_BY_CODE: false }),
    ];
    expect(await outcomeOf(requestSignInCode(off, { email }))).toBe("FACTOR_UNAVAILABLE");
    expect(await outcomeOf(give(off, code))).toBe("FACTOR_UNAVAILABLE");
  });
});

describe("a stranger with many IP addresses", () => {
  const flood = (email) =>
    Promise.all(Array.from({ length: 25 }, () => requestSignInCode(world.browser(), { email })));

  test("has 5 of 40 guesses at once judged, after which the right code is dead", async () => {
    const [email, browser] = [newEmail(), world.browser()];
    const code = await askCode(world, browser, email);
    const guesses = Array.from({ length: 40 }, () =>
      give(world.copyOf(browser, { ip: "" }), otherThan(code)),
    );
    const judged = (await Promise.all(guesses)).filter(({ outcome }) => outcome === "INVALID_CODE");
    expect(judged.map(({ attemptsLeft }) => attemptsLeft).sort()).toEqual([0, 1, 2, 3, 4]);
    expect(await outcomeOf(give(browser, code, true))).toBe("EXPIRED_CODE");
  });

  test("never has a code compared with more than 5 guesses, however sends and guesses are mixed", () => {
    const histories = fc.array(fc.constantFrom("send", "guess", "wait"), { maxLength: 60 });
    fc.assert(
      fc.property(histories, (moves) => {
        let [codes, now] = [[], 0];
        const chances = new Map();
        for (const [index, move] of moves.entries()) {
          if (move === "wait") now += 200;
          if (move === "send") codes.push({ hash: `${index}`, expiresAt: now + 600, guessesLeft: 5 });
          if (move !== "guess") continue;
          for (const { hash } of codes)
            if ("right" in judgeCode({ codes }, hash, now)) chances.set(hash, (chances.get(hash) ?? 0) + 1);
          codes = judgeCode({ codes }, "wrong", now).codes ?? codes;
        }
        return [...chances.values()].every((count) => count <= 5);
      }),
    );
  });

  test("has under 1 chance in 1,000 a year at any setting, even with a copy of a known browser's cookies", () => {
    const isAllowed = (codes) => settingsSchema.safeParse({ CAP_SIGN_IN_CODES_PER_DAY: codes }).success;
    const most = Array.from({ length: 200 }, (_, codes) => codes).findLast(isAllowed);
    expect((2 * most * 5 * 366) / 10 ** 8).toBeLessThan(1 / 1000);
  });

  test("gets 10 codes and one link mailed in a day, and keeps the owner out of no browser", async () => {
    const account = await reader();
    const { email } = account;
    const { browser: known } = await signInByCode(world, account);
    await flood(email);
    world.advance(86_399);
    expect(await flood(email)).toMatchObject(Array(25).fill({ outcome: "THROTTLED", codesPaused: true }));
    const [, ...flooded] = mailsTo(email).filter(({ subject }) => /sign-in code/i.test(subject));
    expect([flooded.length, flooded.filter(codeIn).length]).toEqual([11, 10]);

    expect((await signInByCode(world, account, known)).result.outcome).toBe("SUCCESS");
    const token = flooded.find((mail) => !codeIn(mail)).text.match(/token=([\w.-]+)/)[1];
    const [fresh, unlock] = [world.browser(), openUnlockToken(world.services, token)];
    await askCode(world, fresh, email, { unlock });
    expect(await outcomeOf(requestSignInCode(world.browser(), { email }))).toBe("THROTTLED");
    expect(await outcomeOf(give(fresh, codeIn(mailsTo(email).at(-1))))).toBe("SUCCESS");
    world.advance(2);
    expect(openUnlockToken(world.services, token)).toBeNull();
    expect(await outcomeOf(requestSignInCode(world.browser(), { email }))).toBe("CHALLENGE_READY");
  });

  test("is not helped by the owner, whose own sign-ins use up nothing", async () => {
    const account = await reader();
    for (let each = 0; each < 12; each++)
      expect((await signInByCode(world, account)).result.outcome).toBe("SUCCESS");
    expect((await flood(account.email)).filter(({ outcome }) => outcome !== "THROTTLED")).toHaveLength(10);
  });

  test("must wait at each IP address that guesses at many readers", async () => {
    const outcomes = [];
    for (let each = 0; each < 4; each++) {
      const browser = world.browser({ ip: "10.9.9.9" });
      const wrong = otherThan(await askCode(world, browser, newEmail()));
      outcomes.push(...(await Promise.all([1, 2, 3, 4].map(() => outcomeOf(give(browser, wrong))))));
    }
    expect(outcomes.slice(11)).toEqual(["INVALID_CODE", ...Array(4).fill("THROTTLED")]);
  });
});

test.each([
  ["SUCCESS", false],
  ["MFA_REQUIRED", true],
])("a program that repeats a right code is told %s again, and gets no cookie", async (outcome, withTotp) => {
  const [account, browser] = [await world.account({ withTotp }), world.browser()];
  const code = await askCode(world, browser, account.email);
  const [racing, answerLost] = [world.copyOf(browser), world.copyOf(browser)];
  const send = (from, typed = code) => verifyOrRepeatSignInCode(from, { code: typed });
  const [first, second] = await Promise.all([send(browser), send(racing)]);
  expect(first.outcome).toBe(outcome);
  expect([second, await send(answerLost), await send(browser)]).toEqual([first, first, first]);
  expect([await currentVisit(racing), await currentVisit(answerLost)]).toEqual([null, null]);
  expect(await world.services.db.session.count({ where: { accountId: account.id } })).toBe(1);

  expect(await outcomeOf(send(answerLost, otherThan(code)))).toBe("EXPIRED_CODE");
  expect(await outcomeOf(send(world.browser()))).toBe("INVALID_CODE");
  world.advance(60);
  expect(await outcomeOf(send(answerLost))).toBe("EXPIRED_CODE");
});
