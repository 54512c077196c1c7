import { describe, expect, test } from "vitest";
import { cancel } from "#lib/mfa/pipeline/cancel";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { verify } from "#lib/mfa/pipeline/verify";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { randomToken } from "#lib/platform/keys";
import { handleOnce } from "#lib/web/receipts";
import { FACTOR_TYPES } from "#lib/model/factor-types";
import { accountWithEveryFactor, ANSWERS } from "../../support/factors.ts";
import { atOnce, tally, useAnInstanceEach } from "../../support/races.ts";
import { useWorld } from "../../support/world.ts";

const world = useWorld({ MFA_RESEND_SECONDS: "0" });
useAnInstanceEach();

// These two are made without a word from the server, so they cannot belong to one verification.
const UNPROMPTED = ["TOTP", "RECOVERY_CODE"];

describe.each(FACTOR_TYPES)("%s", (factorType) => {
  const { right, wrong } = ANSWERS[factorType];
  const submit = (browser, answer) => verify(browser, { factorType, answer });
  const sendForm = (browser, _key, answer) =>
    handleOnce(browser, { _key, answer: JSON.stringify(answer) }, (ctx) => submit(ctx, answer));

  async function signingIn() {
    const account = await accountWithEveryFactor(world);
    return { account, browser: await world.partial(account) };
  }

  test("a right answer makes the session full at the factor's level, and is audited", async () => {
    const { account, browser } = await signingIn();
    const mfaLevel = factorType === "EMAIL" ? "basic" : "strong";
    const factorFallback = factorType !== "WEBAUTHN";

    const result = await submit(browser, await right(world, account, browser));

    expect(result).toMatchObject({ outcome: "SUCCESS", redirectTo: "/dashboard", mfaLevel, factorFallback });
    expect(await world.session(browser)).toMatchObject({
      state: "full",
      mfaLevel,
      mfaAt: new Date(world.now()),
      factorTypes: [factorType],
      verification: null,
    });
    expect((await world.events(account)).at(-1)).toMatchObject({
      outcome: "SUCCESS",
      factorType,
      factorFallback,
    });
    const row = await world.services.db.factor.findFirst({
      where: { accountId: account.id, type: factorType },
    });
    expect(row.lastUsedAt).toEqual(new Date(world.now()));
  });

  test("one answer sent 10 times at once is one success: the duplicates show no error and get no cookie", async () => {
    const { account, browser } = await signingIn();
    const answer = await right(world, account, browser);
    const requests = Array.from({ length: 10 }, () => world.copyOf(browser));

    const results = await atOnce(10, (index) => submit(requests[index], answer));

    expect(tally(results)).toEqual({ SUCCESS: 10 });
    const untouched = requests.filter(({ jar }) => jar.get("session") === browser.jar.get("session"));
    expect(untouched).toHaveLength(9);
    expect(await world.session(untouched[0])).toBeUndefined();
    const outcomes = await world.outcomes(account);
    expect(outcomes.slice(outcomes.indexOf("SUCCESS") - 1)).toEqual([
      expect.not.stringMatching(/_CODE/),
      "SUCCESS",
    ]);
  });

  test("a success that never arrived is sent again, with its cookie, only to the form that earned it", async () => {
    const { account, browser } = await signingIn();
    const answer = await right(world, account, browser);
    const key = randomToken();
    const [retrying, ...thieves] = [1, 2, 3].map(() => world.copyOf(browser));
    const success = await sendForm(browser, key, answer);
    const events = await world.events(account);

    await sendForm(thieves[0], randomToken(), answer);
    await submit(thieves[1], answer);
    for (const thief of thieves) expect(await world.session(thief)).toBeUndefined();
    expect(await sendForm(retrying, key, answer)).toEqual(success);
    expect(await world.session(retrying)).toMatchObject({ state: "full" });
    expect(await world.session(browser)).toEqual(await world.session(retrying));
    expect(await world.events(account)).toEqual(events);
  });

  test("one form sent 5 times at once with one wrong answer costs one attempt", async () => {
    const { account, browser } = await signingIn();
    const [key, answer] = [randomToken(), await wrong(world, account, browser)];
    const results = await atOnce(5, () => sendForm(world.copyOf(browser), key, answer));
    expect(results).toEqual(Array(5).fill({ outcome: "INVALID_CODE", attemptsLeft: 4 }));

    const another = await sendForm(browser, randomToken(), await wrong(world, account, browser));
    expect(another.attemptsLeft).toBe(3);
  });

  test("an answer that was used opens neither a later sign-in nor a step-up", async () => {
    const { account, browser } = await signingIn();
    const answer = await right(world, account, browser);
    await submit(browser, answer);

    await beginStepUp(browser, { action: "change-password" });
    for (const later of [browser, await world.partial(account)]) {
      await challenge(later, factorType);
      expect((await submit(later, answer)).outcome).not.toBe("SUCCESS");
      expect((await currentStep(later)).step).toBe("verifying");
    }
  });

  test("an answer is bound to its account", async () => {
    const [own, other] = [await signingIn(), await signingIn()];
    await challenge(other.browser, factorType);
    const answer = await right(world, own.account, own.browser);

    expect((await submit(other.browser, answer)).outcome).toBe(
      factorType === "PUSH" ? "PENDING" : "INVALID_CODE",
    );
    expect((await submit(own.browser, answer)).outcome).toBe("SUCCESS");
  });

  if (!UNPROMPTED.includes(factorType))
    test("an answer is bound to its verification", async () => {
      const { account, browser } = await signingIn();
      const other = await world.partial(account);
      await challenge(other, factorType);
      const answer = await right(world, account, browser);

      expect((await submit(other, answer)).outcome).toBe(factorType === "PUSH" ? "PENDING" : "INVALID_CODE");
      await cancel(browser);
      expect((await submit(await world.partial(account), answer)).outcome).toBe("INVALID_CODE");
    });

  test("it shares the account's attempt count, and a right answer is refused but not spent while locked", async () => {
    const { account, browser } = await signingIn();
    const waiting = await world.partial(account);
    const answer = await right(world, account, waiting);
    const another = factorType === "TOTP" ? "RECOVERY_CODE" : "TOTP";
    const failAnother = () =>
      verify(browser, { factorType: another, answer: ANSWERS[another].wrong(world, account) });
    const fail = async () => submit(browser, await wrong(world, account, browser));

    await failAnother();
    expect(await fail()).toEqual({ outcome: "INVALID_CODE", attemptsLeft: 3 });
    expect(await failAnother()).toEqual({ outcome: "INVALID_CODE", attemptsLeft: 2 });
    await fail();
    const locked = { outcome: "LOCKOUT", retryAfterSeconds: 300 };
    expect(await fail()).toEqual(locked);
    expect(await submit(waiting, answer)).toEqual(locked);
    expect(await challenge(waiting, factorType)).toEqual(locked);

    world.advance(300);
    expect((await submit(waiting, factorType === "TOTP" ? world.code(account) : answer)).outcome).toBe(
      "SUCCESS",
    );
  });

  test("an answer of the wrong shape costs no attempt", async () => {
    const { account, browser } = await signingIn();
    await challenge(browser, factorType);
    const before = await world.outcomes(account);
    for (const answer of [undefined, null, "", "12345", 123456, ["123456"], {}, "9".repeat(100_000)]) {
      expect((await submit(browser, answer)).outcome).toBe(
        factorType === "PUSH" ? "PENDING" : "INVALID_FORMAT",
      );
    }
    expect(await world.outcomes(account)).toEqual(before);
  });

  test("it is of no use once the factor is removed", async () => {
    const { account, browser } = await signingIn();
    const answer = await right(world, account, browser);
    await world.services.db.factor.deleteMany({ where: { accountId: account.id, type: factorType } });
    expect(await submit(browser, answer)).toEqual({ outcome: "FACTOR_UNAVAILABLE" });
    expect(await challenge(browser, factorType)).toEqual({ outcome: "FACTOR_UNAVAILABLE" });
  });

  test("it takes two round trips to the database", async () => {
    const { account, browser } = await signingIn();
    const answer = await right(world, account, browser);
    const used = [];
    const db = new Proxy(
      {},
      {
        get:
          (_, name) =>
          (...args) => (used.push(name), browser.db[name](...args)),
      },
    );
    const result = await verify({ ...browser, db }, { factorType, answer, rememberDevice: true });
    expect(result.outcome).toBe("SUCCESS");
    expect(used).toEqual(["$queryRawUnsafe", "$queryRawUnsafe"]);
  });
});
