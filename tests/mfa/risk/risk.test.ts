import { describe, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { verify } from "#lib/mfa/pipeline/verify";
import { decideRisk } from "#lib/mfa/risk/decision";
import { browserOf } from "#lib/model/browser";
import { distanceKm } from "#lib/model/place";
import { signIn } from "#lib/sign-in/password";
import { ADDRESSES, USER_AGENTS } from "../../support/accounts.ts";
import { accountWithEveryFactor, ANSWERS, sentCode } from "../../support/factors.ts";
import { useWorld } from "../../support/world.ts";

const world = useWorld({ RISK_DENY_LIST: "203.0.113.0/24, 198.51.100.7, 2001:db8:bad::/48" });
const { london, sydney } = ADDRESSES;
const giveCode = (browser, account) => verify(browser, { factorType: "TOTP", answer: world.code(account) });
const inFirefox = (browser) => world.copyOf(browser, { userAgent: USER_AGENTS.firefox });

describe("the decision", () => {
  const CALM = { newDevice: false, browserChanged: false, ipDenied: false, travel: null };
  const JUMP = { km: 9000, hours: 1 };

  test.each([
    [{}, "allow", []],
    [{ newDevice: true }, "allow", ["new-device"]],
    [{ travel: { km: 500, hours: 0 } }, "allow", []],
    [{ travel: { km: 501, hours: 0 } }, "second-factor", ["impossible-travel"]],
    [{ travel: { km: 9000, hours: 9 } }, "allow", []],
    [{ travel: { km: 9001, hours: 9 } }, "second-factor", ["impossible-travel"]],
    [{ browserChanged: true }, "second-factor", ["browser-changed"]],
    [{ browserChanged: true, newDevice: true }, "second-factor", ["new-device", "browser-changed"]],
    [{ travel: JUMP, newDevice: true }, "second-factor", ["new-device", "impossible-travel"]],
    [{ travel: JUMP, browserChanged: true }, "deny", ["impossible-travel", "browser-changed"]],
    [{ ipDenied: true }, "deny", ["denied-address"]],
    [{ ipDenied: true, browserChanged: true }, "deny", ["browser-changed", "denied-address"]],
  ])("%j is %s", (signals, action, reasons) => {
    expect(decideRisk({ ...CALM, ...signals }, world.services.config)).toEqual({ action, reasons });
  });
});

describe("the signals", () => {
  test("a version update is no change of browser, and an unknown agent's text is not kept", () => {
    expect(browserOf(USER_AGENTS.chrome.replace("150", "151"))).toBe("Chrome · Windows");
    expect(browserOf(USER_AGENTS.firefox)).toBe("Firefox · Linux");
    for (const unknown of ["", "<b>Call this number</b>/1.0 now"]) expect(browserOf(unknown)).toBe("");
  });

  test("places come from the bundled database, and a private address has none", async () => {
    const { locate } = world.services;
    expect(distanceKm(await locate(london), await locate(sydney))).toBeGreaterThan(14_000);
    for (const ip of ["10.0.0.1", "127.0.0.1", "::1"]) expect(await locate(ip)).toBeNull();
  });

  test("distance goes the short way round", () => {
    expect(distanceKm({ latitude: 0, longitude: 179.5 }, { latitude: 0, longitude: -179.5 })).toBeCloseTo(
      111.2,
      1,
    );
  });
});

describe("in a verification", () => {
  /** Last seen in London, and half a minute later giving the password in Sydney. */
  async function afterAJump(account) {
    await world.verified(account, { ip: london });
    world.advance(30);
    return world.partial(account, { ip: sydney });
  }

  test("a new device is allowed and notified once; a changed address alone is nothing", async () => {
    const account = await world.account();
    const { jar } = await world.verified(account, { ip: london });
    world.advance(30);
    const again = await world.partial(account, { jar, ip: london });
    expect((await giveCode(world.copyOf(again, { ip: "10.9.9.9" }), account)).outcome).toBe("SUCCESS");
    expect(await world.mailTo(account)).toMatchObject([
      { subject: "A new device signed in to The Daily Ledger" },
    ]);
  });

  test("impossible travel needs a second factor, for which the confirmed address will do, once per trip", async () => {
    const account = await world.account();
    const browser = await afterAJump(account);
    const owed = { outcome: "ADDITIONAL_FACTOR_REQUIRED", factorTypes: ["EMAIL", "RECOVERY_CODE"] };

    expect(await giveCode(browser, account)).toEqual(owed);
    expect(await currentStep(browser)).toMatchObject({ secondFactorReasons: ["impossible-travel"] });
    // Neither a duplicate submit nor the same factor's next code, from a harmless place, is a second.
    expect(await giveCode(browser, account)).toEqual(owed);
    world.advance(30);
    expect(await giveCode(world.copyOf(browser, { ip: london }), account)).toEqual(owed);
    expect(await currentStep(browser)).toMatchObject({ attemptsLeft: 5 });

    const answer = await sentCode(world, browser, "EMAIL");
    expect(await verify(browser, { factorType: "EMAIL", answer })).toMatchObject({
      mfaLevel: "strong",
      factorFallback: false,
    });
    expect(await world.session(await world.verified(account, { ip: sydney }))).toMatchObject({
      state: "full",
    });
  });

  test("a reader with e-mail codes alone is let in on a VPN and told, and keeps the backup codes", async () => {
    const account = await world.account({ also: [{ type: "EMAIL" }] });
    await world.verified(account, { ip: london });
    const byEmail = async (browser) =>
      (await verify(browser, { factorType: "EMAIL", answer: await sentCode(world, browser, "EMAIL") }))
        .outcome;
    expect(await byEmail(await world.partial(account, { ip: sydney }))).toBe("ADDITIONAL_FACTOR_REQUIRED");

    await world.services.db.factor.deleteMany({ where: { accountId: account.id, type: "TOTP" } });
    world.advance(30);
    expect(await byEmail(await world.partial(account, { ip: sydney }))).toBe("SUCCESS");
    expect((await world.mailTo(account)).at(-1).subject).toBe("An unusual sign-in to your account");
    expect(await byEmail(inFirefox(await world.partial(account, { ip: london })))).toBe("RISK_DENY");
  });

  const webKit = (system, rest) => `Mozilla/5.0 (${system}) AppleWebKit/537.36 (KHTML, like Gecko) ${rest}`;
  const ANDROID = webKit("Linux; Android 10; K", "Chrome/150.0.0.0 Mobile Safari/537.36");
  const DESKTOP_SITE = webKit("X11; Linux x86_64", "Chrome/150.0.0.0 Safari/537.36");
  const IPHONE = webKit(
    "iPhone; CPU iPhone OS 18_6 like Mac OS X",
    "Version/26.0 Mobile/15E148 Safari/604.1",
  );
  const MAC = webKit("Macintosh; Intel Mac OS X 10_15_7", "Version/26.0 Safari/605.1.15");

  test.each([
    ["Android asking for the desktop site", ANDROID, DESKTOP_SITE, "SUCCESS"],
    ["Android going back to the mobile site", DESKTOP_SITE, ANDROID, "SUCCESS"],
    ["an iPhone asking for the desktop site", IPHONE, MAC, "SUCCESS"],
    ["Android, then Chrome on Windows", ANDROID, USER_AGENTS.chrome, "ADDITIONAL_FACTOR_REQUIRED"],
    ["Android, then Firefox on Linux", ANDROID, USER_AGENTS.firefox, "ADDITIONAL_FACTOR_REQUIRED"],
  ])("%s", async (_name, first, second, outcome) => {
    const account = await world.account();
    const browser = await world.partial(account, { userAgent: first });
    expect((await giveCode(world.copyOf(browser, { userAgent: second }), account)).outcome).toBe(outcome);
  });

  test("a wrong code learns nothing of risk, and the first of two factors does not reset the count", async () => {
    const account = await world.account();
    const browser = await afterAJump(account);
    expect(
      await verify(inFirefox(browser), { factorType: "TOTP", answer: world.wrongCode(account) }),
    ).toEqual({ outcome: "INVALID_CODE", attemptsLeft: 4 });
    await giveCode(browser, account);
    expect(await currentStep(browser)).toMatchObject({ attemptsLeft: 4 });
  });

  test("the same trip at an aeroplane's pace is no anomaly", async () => {
    const account = await world.account();
    await world.verified(account, { ip: london });
    world.advance(20 * 3600);
    expect(await world.session(await world.verified(account, { ip: sydney }))).toMatchObject({
      state: "full",
    });
  });

  test("a browser other than the one that gave the password needs a second factor, but a key needs none", async () => {
    const account = await accountWithEveryFactor(world);
    expect(await giveCode(inFirefox(await world.partial(account)), account)).toEqual({
      outcome: "ADDITIONAL_FACTOR_REQUIRED",
      factorTypes: ["WEBAUTHN", "PUSH", "SMS", "EMAIL", "RECOVERY_CODE"],
    });
    const browser = inFirefox(await world.partial(account));
    const answer = await ANSWERS.WEBAUTHN.right(world, account, browser);
    expect((await verify(browser, { factorType: "WEBAUTHN", answer })).outcome).toBe("SUCCESS");
  });

  test("the address still serves as the second factor when a reset has barred it as the first", async () => {
    const account = await world.account();
    await world.services.db.account.update({ where: { id: account.id }, data: { emailCodesBarred: true } });
    const { factorTypes } = await giveCode(inFirefox(await world.partial(account)), account);
    expect(factorTypes).toContain("EMAIL");
  });

  test("travel and a changed browser together end the partial session and alert the owner", async () => {
    const account = await world.account();
    const browser = await afterAJump(account);

    expect((await giveCode(inFirefox(browser), account)).outcome).toBe("RISK_DENY");

    expect(await world.session(browser)).toBeUndefined();
    const reasons = ["new-device", "impossible-travel", "browser-changed"];
    expect((await world.events(account)).at(-1)).toMatchObject({
      outcome: "RISK_DENY",
      details: { reasons },
    });
    expect((await world.mailTo(account)).at(-1).subject).toBe("We stopped a sign-in to your account");
  });

  test.each([
    ["203.0.113.200", "RISK_DENY"],
    ["198.51.100.7", "RISK_DENY"],
    ["2001:db8:bad:1::1", "RISK_DENY"],
    ["198.51.100.8", "SUCCESS"],
    ["2001:db8:bae::1", "SUCCESS"],
  ])("by the deny list, %s gets %s, with a factor or without", async (ip, outcome) => {
    const account = await world.account();
    expect((await giveCode(await world.partial(account, { ip }), account)).outcome).toBe(outcome);
    expect((await signIn(world.browser({ ip }), await world.account({ withTotp: false }))).outcome).toBe(
      outcome,
    );
  });

  test("the preferred factor is offered first, unless risk is raised; then the strongest is", async () => {
    const account = await accountWithEveryFactor(world);
    await changeAccount(world.browser(), account.id, ({ update }) => update({ preferredFactor: "SMS" }));
    await world.verified(account, { ip: london });
    const offeredIn = async (ip) => (await signIn(world.browser({ ip }), account)).factorTypes;

    expect(await offeredIn(london)).toEqual(["SMS", "WEBAUTHN", "TOTP", "PUSH", "EMAIL", "RECOVERY_CODE"]);
    expect(await offeredIn(sydney)).toEqual(["WEBAUTHN", "TOTP", "PUSH", "SMS", "EMAIL", "RECOVERY_CODE"]);
  });
});
