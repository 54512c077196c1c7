import { afterAll, describe, expect, test, vi } from "vitest";
import { createTotp, totpCode, totpUri } from "#lib/mfa/factors/totp";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { verify } from "#lib/mfa/pipeline/verify";
import * as slowHashes from "#lib/platform/slow-hash";
import { signIn } from "#lib/sign-in/password";
import { useWorld } from "../../support/world.ts";

const matchesSlowHash = vi.spyOn(slowHashes, "matchesSlowHash");
afterAll(() => matchesSlowHash.mockRestore());

const world = useWorld();
const signInWith = async (account, answer, factorType = "TOTP") =>
  verify(await world.partial(account), { factorType, answer });

// RFC 6238's test key, "12345678901234567890".
const RFC_SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";
/** A fixed key, so that no two of its codes in these tests are the same by chance. */
const rfcAccount = async () => ({
  ...(await world.account({ withTotp: false, also: [{ ...createTotp(), secret: RFC_SECRET }] })),
  totpSecret: RFC_SECRET,
});

describe("authenticator codes", () => {
  test.each([
    [59, "287082"],
    [1_111_111_109, "081804"],
    [1_234_567_890, "005924"],
    [20_000_000_000, "353130"],
  ])("at %i seconds the code is RFC 6238's %s", (seconds, code) => {
    expect(totpCode(RFC_SECRET, seconds * 1000)).toBe(code);
  });

  test("the set-up address has %20 for a space, one colon and no padding", () => {
    const { secret } = createTotp();
    expect(secret).toMatch(/^[A-Z2-7]{32}$/);
    expect(totpUri("Ledger: Late & Early", "a+b@example.com", secret)).toBe(
      `otpauth://totp/Ledger%20Late%20%26%20Early:a%2Bb%40example.com?secret=${secret}&issuer=Ledger%20Late%20%26%20Early`,
    );
  });

  test.each([
    [-330, "INVALID_CODE"],
    [-300, "EXPIRED_CODE"],
    [-60, "EXPIRED_CODE"],
    [-30, "SUCCESS"],
    [30, "SUCCESS"],
    [60, "EXPIRED_CODE"],
    [300, "EXPIRED_CODE"],
    [330, "INVALID_CODE"],
  ])("a code from a clock %i seconds off is %s", async (seconds, outcome) => {
    const account = await rfcAccount();
    const browser = await world.partial(account);
    expect(await verify(browser, { factorType: "TOTP", answer: world.code(account, seconds) })).toMatchObject(
      { outcome },
    );
    if (outcome !== "EXPIRED_CODE") return;
    expect((await world.events(account)).at(-1).details).toEqual({ driftSeconds: seconds });
    expect(await currentStep(browser)).toMatchObject({ attemptsLeft: 4, offers: [{ drifted: true }] });
  });

  test("a used code is refused in its own step, the next and later, and so is an older one", async () => {
    const account = await rfcAccount();
    const [older, used] = [world.code(account, -30), world.code(account)];
    await signInWith(account, used);

    expect(await signInWith(account, older)).toEqual({ outcome: "REPLAYED_CODE", attemptsLeft: 4 });
    for (const attemptsLeft of [3, 2, 1]) {
      expect(await signInWith(account, used)).toEqual({ outcome: "REPLAYED_CODE", attemptsLeft });
      world.advance(30);
    }
    expect((await signInWith(account, world.code(account))).outcome).toBe("SUCCESS");
  });

  test("a code used early is refused when its step comes", async () => {
    const account = await rfcAccount();
    await signInWith(account, world.code(account, 30));
    world.advance(30);
    expect((await signInWith(account, world.code(account))).outcome).toBe("REPLAYED_CODE");
  });

  test("each of several apps works, and remembers its own step", async () => {
    const second = createTotp();
    const account = await world.account({ also: [second] });
    const codes = [world.code(account), totpCode(second.secret, world.now())];
    for (const outcome of ["SUCCESS", "REPLAYED_CODE"]) {
      for (const code of codes) expect((await signInWith(account, code)).outcome).toBe(outcome);
    }
  });

  test("a seed copied into another account's row does not open there", async () => {
    const { factor } = world.services.db;
    const [own, other] = [await world.account(), await world.account()];
    const { secret } = await factor.findFirst({ where: { accountId: own.id, type: "TOTP" } });
    await factor.updateMany({ where: { accountId: other.id, type: "TOTP" }, data: { secret } });
    await expect(signInWith(other, world.code(own))).rejects.toThrow();
  });
});

describe("recovery codes", () => {
  test("each of 10 works once, also in the 6-digit field, and the owner is told how many are left", async () => {
    const account = await world.account();
    for (const [index, code] of account.recoveryCodes.entries()) {
      expect(await signInWith(account, code.toLowerCase())).toMatchObject({
        outcome: "SUCCESS",
        mfaLevel: "strong",
        factorFallback: true,
        recoveryCodesLeft: 9 - index,
      });
      if (index < 9)
        expect(await signInWith(account, code, "RECOVERY_CODE")).toEqual({
          outcome: "REPLAYED_CODE",
          attemptsLeft: 4,
        });
    }

    expect((await world.events(account)).at(-1)).toMatchObject({
      outcome: "SUCCESS",
      factorType: "RECOVERY_CODE",
    });
    const notices = (await world.mailTo(account)).flatMap(
      ({ text }) => /was used\. (.+) left/.exec(text)?.[1] ?? [],
    );
    expect(notices.slice(-3)).toEqual(["2 are", "1 is", "None are"]);
    expect((await signIn(world.browser(), account)).factorTypes).toEqual(["TOTP"]);
  });

  test("an attempt costs one slow hash", async () => {
    const account = await world.account();
    const browser = await world.partial(account);
    matchesSlowHash.mockClear();
    await verify(browser, { factorType: "RECOVERY_CODE", answer: "AAAA-AAAA-AAAA-AAAA" });
    await verify(browser, { factorType: "RECOVERY_CODE", answer: account.recoveryCodes[9] });
    expect(matchesSlowHash).toHaveBeenCalledTimes(2);
  });
});
