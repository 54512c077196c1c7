import { describe, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { insertFactor } from "#lib/accounts/factors";
import { translator } from "#lib/i18n/translator";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { verify } from "#lib/mfa/pipeline/verify";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { explainRefusal } from "#lib/model/explain-refusal";
import { signIn } from "#lib/sign-in/password";
import { PHONE } from "../../support/accounts.ts";
import { sentCode } from "../../support/factors.ts";
import { useWorld } from "../../support/world.ts";

const world = useWorld();

async function signingIn(options) {
  const account = await world.account({ also: [{ type: "EMAIL" }, { type: "SMS", secret: PHONE }] });
  return { account, browser: await world.partial(account, options) };
}

describe.each(["EMAIL", "SMS"])("%s", (factorType) => {
  const give = (browser, answer) => verify(browser, { factorType, answer });
  const offerIn = async (browser) =>
    (await currentStep(browser)).offers.find((offer) => offer.factorType === factorType);
  const answering = (browser, result) => ({
    ...browser,
    senders: { ...browser.senders, mail: async () => result, sms: async () => result },
  });
  const sentCount = () => world.sent.mail.length + world.sent.sms.length;

  test("only an explicit request sends a code, and the address is masked", async () => {
    const before = sentCount();
    const { account, browser } = await signingIn();
    const { offers } = await currentStep(browser);
    await give(browser, "123456");
    expect(sentCount()).toBe(before);

    const sentTo = factorType === "SMS" ? "••• ••• 678" : `${account.email[0]}•••@example.com`;
    expect(offers).toContainEqual(expect.objectContaining({ factorType, sentTo, sent: false }));
    expect(await challenge(browser, factorType)).toMatchObject({ sentTo, sent: true, expiresInSeconds: 600 });
    expect(sentCount()).toBe(before + 1);
  });

  test("resends are 30 seconds apart, a slow earlier code stays good, and success ends them all", async () => {
    const { account, browser } = await signingIn();
    const slow = await sentCode(world, browser, factorType);
    world.advance(29);
    expect(await challenge(await world.partial(account), factorType)).toEqual({
      outcome: "THROTTLED",
      justSent: true,
      retryAfterSeconds: 1,
    });
    world.advance(1);
    const resent = await sentCode(world, browser, factorType);

    expect((await give(browser, slow)).outcome).toBe("SUCCESS");
    expect(JSON.stringify(await world.session(browser))).not.toContain("challenges");
    expect((await give(await world.partial(account), resent)).outcome).toBe("INVALID_CODE");
  });

  test("a screen's first code does not wait for one that was sent to another sign-in, but its second does", async () => {
    const { account, browser } = await signingIn();
    await sentCode(world, browser, factorType);
    const afresh = await world.partial(account);
    const ask = async () => (await challenge(afresh, factorType, "/verify-mfa")).outcome;
    expect([await ask(), await ask()]).toEqual(["CHALLENGE_READY", "THROTTLED"]);
  });

  test("a code past its 10 minutes is expired, and counts", async () => {
    const { browser } = await signingIn();
    const patient = { ...browser, config: { ...browser.config, MFA_PARTIAL_SESSION_SECONDS: 900 } };
    const code = await sentCode(world, patient, factorType);
    world.advance(601);
    expect(await give(patient, code)).toEqual({ outcome: "EXPIRED_CODE", attemptsLeft: 4 });
  });

  test("an account gets 10 unanswered codes an hour, which a success by another factor does not lift", async () => {
    const { account, browser } = await signingIn();
    for (let sent = 0; sent < 10; sent++) {
      await sentCode(world, browser, factorType);
      world.advance(30);
    }
    await world.verified(account);
    expect(await challenge(await world.partial(account), factorType)).toEqual({
      outcome: "THROTTLED",
      retryAfterSeconds: 3600 - 330,
    });
    world.advance(3600 - 330);
    expect((await challenge(await world.partial(account), factorType)).outcome).toBe("CHALLENGE_READY");
  });

  test("someone who answers each code is never made to wait", async () => {
    const { account } = await signingIn();
    for (let time = 0; time < 12; time++) {
      const browser = await world.partial(account);
      expect((await give(browser, await sentCode(world, browser, factorType))).outcome).toBe("SUCCESS");
    }
  });

  test("a failed delivery says so, costs no attempt and can be tried again at once", async () => {
    const { account, browser } = await signingIn();
    world.deliveryIsDown = true;
    const result = await challenge(browser, factorType).finally(() => (world.deliveryIsDown = false));

    expect(result).toEqual({ outcome: "DELIVERY_FAILED" });
    expect((await world.events(account)).at(-1)).toMatchObject({ outcome: "DELIVERY_FAILED", factorType });
    expect(await currentStep(browser)).toMatchObject({ attemptsLeft: 5 });
    expect(await offerIn(browser)).toMatchObject({
      sent: false,
      mayArrive: true,
      expiresInSeconds: undefined,
    });
    expect((await give(browser, await sentCode(world, browser, factorType))).outcome).toBe("SUCCESS");
  });

  test("after a failed resend, the countdown is that of the code which did leave", async () => {
    const { browser } = await signingIn();
    await challenge(browser, factorType);
    world.advance(60);
    await challenge(answering(browser, "failed"), factorType);
    expect(await offerIn(browser)).toMatchObject({ sent: true, expiresInSeconds: 540 });
  });

  test.each(["opted-out", "gone"])("someone who is %s is not told to try again", async (undeliverable) => {
    const { account, browser } = await signingIn();
    const result = await challenge(answering(browser, undeliverable), factorType);
    expect(result).toEqual({ outcome: "DELIVERY_FAILED", undeliverable });
    expect(explainRefusal(translator("en"), result)).not.toContain("try again");
    expect((await world.events(account)).at(-1).details).toEqual({ undeliverable });
  });

  test.each([
    [240, 360, "6 minutes"],
    [270, 330, "5 minutes"],
    [560, 40, "40 seconds"],
  ])("a code sent %i s after the password is promised the %i s that are left", async (delay, left, words) => {
    const { browser } = await signingIn();
    world.advance(delay);
    expect(await challenge(browser, factorType)).toMatchObject({ expiresInSeconds: left });
    const { text, body } = world.sent[factorType === "SMS" ? "sms" : "mail"].at(-1);
    expect(text ?? body).toContain(words);
    world.advance(left);
    expect((await give(browser, /^\d{6}\b/m.exec(text ?? body)[0])).outcome).toBe("SUCCESS");
  });

  test("a channel that is not configured is not offered", async () => {
    const { account, browser } = await signingIn();
    const without = {
      ...browser,
      senders: { ...browser.senders, [factorType === "SMS" ? "sms" : "mail"]: null },
    };
    expect((await signIn(without, account)).factorTypes).not.toContain(factorType);
    expect(await challenge(without, factorType)).toEqual({ outcome: "FACTOR_UNAVAILABLE" });
  });
});

test("a code sent by e-mail does not pass as the stronger SMS", async () => {
  const { browser } = await signingIn();
  const answer = await sentCode(world, browser, "EMAIL");
  expect((await verify(browser, { factorType: "SMS", answer })).outcome).toBe("INVALID_CODE");
});

test("a code sent for one step-up does not pass another", async () => {
  const browser = await world.verified((await signingIn()).account);
  await beginStepUp(browser, { action: "change-password" });
  const answer = await sentCode(world, browser, "SMS");
  await beginStepUp(browser, { action: "remove-factor" });
  expect((await verify(browser, { factorType: "SMS", answer })).outcome).toBe("INVALID_CODE");
});

test("a code sent to a number dies when the number is replaced", async () => {
  const { account, browser } = await signingIn();
  const answer = await sentCode(world, browser, "SMS");
  await changeAccount(browser, account.id, async (change) => {
    await change.tx.factor.deleteMany({ where: { accountId: account.id, type: "SMS" } });
    await insertFactor(browser, change, { type: "SMS", secret: "+84912345000", data: {} });
  });
  expect((await verify(browser, { factorType: "SMS", answer })).outcome).toBe("INVALID_CODE");
});

test.each([
  ["password", true],
  ["passkey", false],
  ["sso", false],
  ["code", false],
])(
  "after a password reset, a strong step-up in a session begun by %s brings e-mail codes back: %s",
  async (via, isOffered) => {
    const { account, browser } = await signingIn();
    const owner = await world.verified(account);
    await world.services.db.session.update({ where: { id: (await world.session(owner)).id }, data: { via } });
    await changeAccount(browser, account.id, ({ update }) => update({ emailCodesBarred: true }));
    expect((await signIn(browser, account)).factorTypes).toEqual(["TOTP", "SMS", "RECOVERY_CODE"]);

    await beginStepUp(owner, { action: "change-password" });
    const steppedUp = await verify(owner, { factorType: "SMS", answer: await sentCode(world, owner, "SMS") });
    expect(steppedUp.outcome).toBe("SUCCESS");
    expect((await signIn(browser, account)).factorTypes.includes("EMAIL")).toBe(isOffered);

    await world.verified(account);
    expect((await signIn(browser, account)).factorTypes).toContain("EMAIL");
  },
);

test.each([
  ["en", "valid for 10 minutes"],
  ["vi", "10 phút"],
])(
  "in %s, messages give the code's life and no clock time, and a text ends with its autofill line",
  async (locale, life) => {
    const { browser } = await signingIn({ locale });
    const mailed = await sentCode(world, browser, "EMAIL");
    const texted = await sentCode(world, browser, "SMS");
    const [mail, sms] = [world.sent.mail.at(-1), world.sent.sms.at(-1)];

    for (const text of [mail.text, mail.html, sms.body]) expect(text).toContain(life);
    expect(mail.text + sms.body).not.toMatch(/\d:\d\d/);
    expect(mail.html).toContain(mailed);
    expect(sms).toMatchObject({ to: PHONE, validSeconds: 600 });
    expect(sms.body.split("\n").at(-1)).toBe(`@localhost #${texted}`);
  },
);
