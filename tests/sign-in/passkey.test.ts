import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { findProfile } from "#lib/accounts/profile";
import { heldKeys, reachOf } from "#lib/mfa/factors/key-traits";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { verify } from "#lib/mfa/pipeline/verify";
import { lacks } from "#lib/mfa/step-up/access";
import { currentVisit } from "#lib/session/load";
import { beginPasskey } from "#lib/sign-in/passkey/challenge";
import { signInWithPasskey } from "#lib/sign-in/passkey/sign-in";
import { pruneExpired } from "#lib/upkeep/retention";
import { openRuntime } from "../../server/runtime.ts";
import { atOnce, tally, useAnInstanceEach } from "../support/races.ts";
import { passkeyAnswer, softwareKey, tryPasskey } from "../support/security-key.ts";
import { useWorld } from "../support/world.ts";

const DENIED_ADDRESS = "198.51.100.7";
const world = useWorld({ RISK_DENY_LIST: DENIED_ADDRESS, THROTTLE_ADDRESS_FAILURES: "20" });

async function holder(keyOptions = {}, options = {}) {
  const { config, keys } = world.services;
  const key = softwareKey(config, keyOptions);
  const factor = await key.factor();
  const lookup = keys.hash("credential", factor.data.credentialId);
  return { ...(await world.account({ ...options, also: [{ ...factor, lookup }] })), key };
}

const profileOf = ({ id }) => findProfile(world.services.db, "id", id);
const sessionsOf = ({ id }) => world.services.db.session.count({ where: { accountId: id } });

describe("a passkey that verifies its user", () => {
  test("signs in alone, as a fresh strong verification, and the owner hears of the new device", async () => {
    const account = await holder({ synced: true }, { role: "editor" });
    const browser = world.browser();
    const credential = await passkeyAnswer(browser, account);
    expect(await signInWithPasskey(browser, { credential, returnTo: "/articles/tides" })).toMatchObject({
      outcome: "SUCCESS",
      redirectTo: "/articles/tides",
      mfaLevel: "strong",
      factorFallback: false,
    });
    expect(lacks(browser, await currentVisit(browser), "view-subscribers")).toBeNull();
    expect((await world.events(account)).at(-1)).toMatchObject({
      outcome: "SUCCESS",
      factorType: "WEBAUTHN",
    });
    expect((await world.mailTo(account)).at(-1).subject).toMatch(/new device/i);
    expect(heldKeys(await profileOf(account))[0].data).toMatchObject({ synced: true, counter: 2 });
  });

  test("is strong on a trusted device too, and whatever factor is preferred", async () => {
    const account = await holder();
    await changeAccount(world.browser(), account.id, ({ update }) => update({ preferredFactor: "TOTP" }));
    const browser = await world.partial(account);
    await verify(browser, { factorType: "TOTP", answer: world.code(account), rememberDevice: true });
    expect(await tryPasskey(browser, account)).toMatchObject({ mfaLevel: "strong", factorFallback: false });
    expect(await sessionsOf(account)).toBe(1);
  });

  test("waits out a lockout, and leaves no partial session to go on from", async () => {
    const account = await holder();
    const guesser = await world.partial(account);
    for (let guess = 0; guess < 5; guess++)
      await verify(guesser, { factorType: "TOTP", answer: world.wrongCode(account) });
    const browser = world.browser();
    expect(await tryPasskey(browser, account)).toMatchObject({ outcome: "LOCKOUT", retryAfterSeconds: 300 });
    expect(browser.jar.has("session")).toBe(false);
    expect(await sessionsOf(account)).toBe(1);
    world.advance(300);
    expect(await tryPasskey(browser, account)).toMatchObject({ outcome: "SUCCESS" });
  });

  test("is stopped by the deny list", async () => {
    const account = await holder();
    const browser = world.browser({ ip: DENIED_ADDRESS });
    expect(await tryPasskey(browser, account)).toMatchObject({ outcome: "RISK_DENY" });
    expect(await sessionsOf(account)).toBe(0);
  });

  test("opens no suspended account", async () => {
    const account = await holder();
    await changeAccount(world.browser(), account.id, ({ update }) =>
      update({ suspendedAt: new Date(world.now()) }),
    );
    expect(await tryPasskey(world.browser(), account)).toMatchObject({ outcome: "ACCOUNT_SUSPENDED" });
    expect(await sessionsOf(account)).toBe(0);
  });

  test("is suspended once its counter fails to rise, and its copy can lock nobody", async () => {
    const account = await holder();
    await tryPasskey(world.browser(), account);
    for (let use = 0; use < 6; use++) {
      const result = await tryPasskey(world.browser(), account, { counter: 1 });
      expect(result).toMatchObject({ outcome: "INVALID_CODE", passkey: "suspended" });
    }
    expect((await world.mailTo(account)).at(-1).subject).toMatch(/copied/);
    expect((await profileOf(account)).account.attempts).toMatchObject({ failures: 1, lockedUntil: 0 });
    expect(await sessionsOf(account)).toBe(1);
  });
});

describe("a refused assertion", () => {
  test.each([
    ["a forged signature", { forged: true }, "wrong"],
    ["another origin", { origin: "https://look-alike.example" }, "wrong"],
    ["another site's frame", { crossOrigin: true }, "wrong"],
    ["another RP ID", { rpId: "look-alike.example" }, "wrong"],
    ["no touch", { present: false }, "wrong"],
    ["no user verification", { verified: false }, "unverified"],
    ["no user handle", { owner: "" }, "wrong"],
    ["a user handle that is no id", { owner: "'; --\0" }, "wrong"],
  ])("with %s opens nothing and costs the account nothing", async (_name, twists, passkey) => {
    const account = await holder();
    expect(await tryPasskey(world.browser(), account, twists)).toEqual({
      outcome: "INVALID_CODE",
      attemptsLeft: 5,
      passkey,
    });
    expect(await sessionsOf(account)).toBe(0);
    expect((await profileOf(account)).account.attempts.failures).toBe(0);
  });

  test("with another account's user handle opens neither", async () => {
    const [own, victim] = [await holder(), await holder()];
    expect(await tryPasskey(world.browser(), own, { owner: victim.id })).toMatchObject({ passkey: "wrong" });
    expect([await sessionsOf(own), await sessionsOf(victim)]).toEqual([0, 0]);
  });

  test("is called unknown when no account holds its key", async () => {
    const removed = { ...(await holder()), key: softwareKey(world.services.config) };
    expect(await tryPasskey(world.browser(), removed)).toMatchObject({ passkey: "unknown" });
  });

  test("in a flood, slows its sender, fills no audit log and leaves the owner free", async () => {
    const account = await holder();
    const stranger = world.browser();
    const results = [];
    for (let sent = 0; sent < 22; sent++) results.push(await tryPasskey(stranger, account, { forged: true }));
    expect(tally(results)).toEqual({ INVALID_CODE: 20, THROTTLED: 2 });
    expect(tally(await world.outcomes(account)).INVALID_CODE).toBe(5);
    expect(await tryPasskey(world.browser(), account)).toMatchObject({ outcome: "SUCCESS" });
  });

  test("in a flood from a shared address, holds up no browser that the account knows", async () => {
    const [account, from] = [await holder(), { ip: "192.0.2.40" }];
    const known = world.browser(from);
    await tryPasskey(known, account);
    for (let sent = 0; sent < 20; sent++) await tryPasskey(world.browser(from), account, { forged: true });
    expect(await tryPasskey(world.browser(from), account)).toMatchObject({ outcome: "THROTTLED" });
    expect(await tryPasskey(known, account)).toMatchObject({ outcome: "SUCCESS" });
  });

  test.each([undefined, null, "text", {}, { id: "a", response: {} }])(
    "of the shape %j is a format error",
    async (credential) => {
      expect(await signInWithPasskey(world.browser(), { credential })).toMatchObject({
        outcome: "INVALID_FORMAT",
      });
    },
  );
});

describe("a challenge", () => {
  test("names no key, demands user verification, and is asked for without the database", async () => {
    const { options } = await beginPasskey({ ...world.browser(), db: null });
    expect(options.userVerification).toBe("required");
    expect(options.allowCredentials).toBeUndefined();
  });

  test("is good only in the browser that asked, in any of its tabs", async () => {
    const account = await holder();
    const [browser, other] = [world.browser(), world.browser()];
    const credential = await passkeyAnswer(browser, account);
    await Promise.all([beginPasskey(browser), beginPasskey(other)]);
    expect(await signInWithPasskey(other, { credential })).toMatchObject({ outcome: "EXPIRED_CODE" });
    expect(await signInWithPasskey(browser, { credential })).toMatchObject({ outcome: "SUCCESS" });
  });

  test("runs out, and cannot be given a later end", async () => {
    const { id, key } = await holder();
    const browser = world.browser();
    const { options } = await beginPasskey(browser);
    world.advance(600);
    const prolonged = Buffer.from(options.challenge, "base64url")
      .toString()
      .replace(/^\d+/, world.now() + 1000);
    for (const signed of [options.challenge, Buffer.from(prolonged).toString("base64url")]) {
      const credential = key.sign(signed, { owner: id });
      expect(await signInWithPasskey(browser, { credential })).toMatchObject({ outcome: "EXPIRED_CODE" });
    }
  });

  test("sent again is refused, harms neither key nor session, and is forgotten once too old", async () => {
    const account = await holder();
    const browser = world.browser();
    const credential = await passkeyAnswer(browser, account);
    await signInWithPasskey(browser, { credential });
    await pruneExpired(browser);
    expect(await signInWithPasskey(browser, { credential })).toMatchObject({ outcome: "REPLAYED_CODE" });
    expect(await world.session(browser)).toMatchObject({ state: "full" });
    expect(heldKeys(await profileOf(account))[0].status).toBe("active");
    world.advance(2 * 3600);
    await pruneExpired(browser);
    expect(await world.services.db.spentChallenge.count()).toBe(0);
  });
});

describe("on two instances at once", () => {
  let second;
  useAnInstanceEach();
  beforeAll(async () => {
    second = await openRuntime(world.services.config, { now: world.now, logTo: { write() {} } });
  });
  afterAll(() => second.close());
  const spread = (browser, index) => ({ ...world.copyOf(browser), ...(index % 2 && second.services) });

  test("one assertion lets exactly one request in", async () => {
    const account = await holder({ counts: false });
    const browser = world.browser();
    const credential = await passkeyAnswer(browser, account);
    const results = await atOnce(10, (index) => signInWithPasskey(spread(browser, index), { credential }));
    expect(tally(results)).toEqual({ SUCCESS: 1, REPLAYED_CODE: 9 });
    expect(await sessionsOf(account)).toBe(1);
  });

  test("one challenge signed for several accounts opens one", async () => {
    const accounts = [await holder(), await holder(), await holder(), await holder()];
    const browser = world.browser();
    const { options } = await beginPasskey(browser);
    const results = await atOnce(accounts.length, (index) => {
      const { id, key } = accounts[index];
      return signInWithPasskey(spread(browser, index), {
        credential: key.sign(options.challenge, { owner: id }),
      });
    });
    expect(tally(results)).toEqual({ SUCCESS: 1, REPLAYED_CODE: 3 });
  });
});

test("a key that was set up with no PIN signs in alone only after showing one beside the password", async () => {
  const account = await holder({ hasPin: false });
  const reach = async () => reachOf(heldKeys(await profileOf(account))[0].data);
  const withPin = { verified: true, owner: account.id };
  for (let use = 0; use < 2; use++)
    expect(await tryPasskey(world.browser(), account, withPin)).toMatchObject({ passkey: "first-use" });
  expect(await reach()).toBe("second-step");

  const browser = await world.partial(account);
  const answer = account.key.sign((await challenge(browser, "WEBAUTHN")).options.challenge, withPin);
  await verify(browser, { factorType: "WEBAUTHN", answer });
  expect(await reach()).toBe("alone");
  expect(await tryPasskey(world.browser(), account, withPin)).toMatchObject({ outcome: "SUCCESS" });
});
