import { describe, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { chargeHelp } from "#lib/admin/help";
import { changeRole, endSessions } from "#lib/admin/manage";
import { issuePass } from "#lib/admin/pass";
import { suspend } from "#lib/admin/suspend";
import { mayHaveLostFactor } from "#lib/enrolment/replace-factor";
import { requestLink } from "#lib/links/request-link";
import { verify } from "#lib/mfa/pipeline/verify";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { resetPassword } from "#lib/recovery/reset-password";
import { endOtherSessions } from "#lib/self-service/devices";
import { currentVisit } from "#lib/session/load";
import { PHONE } from "../support/accounts.ts";
import { mailedToken, move } from "../support/addresses.ts";
import { atOnce, tally, useAnInstanceEach } from "../support/races.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld({ CAP_PASSES_PER_AGENT: "3", MFA_MAX_ATTEMPTS: "50" });
const passFor = async (account) => (await issuePass(world.browser(), account)).pass;
const use = (browser, answer, factorType = "RECOVERY_CODE") => verify(browser, { factorType, answer });
const tryPass = async (account, pass) => (await use(await world.partial(account), pass)).outcome;
const newAgent = async (role = "support") => ({ ...(await world.account({ role })), role });

test("a pass stands in for the second factor once, however it is typed, and leads to a replacement", async () => {
  const account = await world.account();
  const pass = await passFor(account);
  expect(await use(world.browser(), pass)).toMatchObject({ outcome: "SESSION_STALE" });

  const browser = await world.partial(account);
  const result = await use(browser, ` ${pass.toLowerCase().replaceAll("-", " ")} `, "TOTP");
  expect(result).toMatchObject({ outcome: "SUCCESS", mfaLevel: "strong", recoveryCodesLeft: undefined });
  expect(mayHaveLostFactor(browser, await currentVisit(browser))).toBe(true);
  expect((await world.events(account)).at(-1)).toMatchObject({ outcome: "SUCCESS", details: { pass: true } });

  expect(await tryPass(account, pass)).toBe("REPLAYED_CODE");
  expect(await tryPass(account, account.recoveryCodes[0])).toBe("SUCCESS");
});

test("a reader who is still signed in can step up with a pass, to replace the lost factor", async () => {
  const account = await world.account();
  const browser = await world.verified(account);
  world.advance(600);
  const pass = await passFor(account);
  await beginStepUp(browser, { action: "change-factors" });
  expect(await use(browser, pass)).toMatchObject({ outcome: "SUCCESS" });
  expect(mayHaveLostFactor(browser, await currentVisit(browser))).toBe(true);
});

test("it works for an account with no backup codes, for an hour to the second", async () => {
  const account = await world.account({ withTotp: false, also: [{ type: "EMAIL" }] });
  let pass = await passFor(account);
  world.advance(3599);
  expect(await tryPass(account, pass)).toBe("SUCCESS");
  pass = await passFor(account);
  world.advance(3600);
  expect(await tryPass(account, pass)).toBe("FACTOR_UNAVAILABLE");
});

test("an expired pass says so, and another account's is only wrong", async () => {
  const [account, other] = [await world.account(), await world.account()];
  const [own, others] = [await passFor(account), await passFor(other)];
  expect(await tryPass(account, others)).toBe("INVALID_CODE");
  world.advance(3600);
  expect(await tryPass(account, own)).toBe("EXPIRED_CODE");
});

test("the owner is told by mail, text and push, and the pass is in none of them, nor in the log or the row", async () => {
  const account = await world.account({
    also: [
      { type: "SMS", secret: PHONE },
      { type: "PUSH", secret: "{}" },
    ],
  });
  const pass = await passFor(account);
  expect((await world.mailTo(account)).at(-1).subject).toContain("issued a pass");
  expect(world.sent.sms.at(-1)).toMatchObject({ to: PHONE, body: expect.stringContaining("issued a pass") });
  expect(world.sent.push.at(-1).payload.title).toContain("pass was issued");
  await tryPass(account, pass);
  expect((await world.mailTo(account)).map(({ subject }) => subject).join()).toContain("pass was used");

  const row = await world.services.db.account.findUnique({ where: { id: account.id } });
  const everything = JSON.stringify([world.sent, world.logs, row]);
  for (const spelling of [pass, pass.replaceAll("-", "")]) expect(everything).not.toContain(spelling);
});

test.each(
  Object.entries({
    "a newer pass": passFor,
    "being signed out by staff": (account) => endSessions(world.browser(), account, "command"),
    "a change of role": (account) => changeRole(world.browser(), account, "admin", "command"),
    "a change of role that bypasses the table of what a change ends": ({ id }) =>
      changeAccount(world.browser(), id, ({ update }) => update({ role: "admin" })),
    "the owner's “End all”": async (account) => {
      const browser = await world.verified(account);
      await endOtherSessions(browser, await currentVisit(browser));
    },
    "a password reset": async (account) => {
      await requestLink(world.browser(), { purpose: "reset", email: account.email, returnTo: "/" });
      account.password = "kettle harbour violin 42";
      const token = await mailedToken(world, account.email, "/reset-password");
      expect(await resetPassword(world.browser(), token, account.password)).toMatchObject({
        outcome: "DONE",
      });
    },
  }),
)("%s ends a pass", async (_name, change) => {
  const account = await world.account();
  const pass = await passFor(account);
  await change(account);
  expect(await tryPass(account, pass)).toBe("INVALID_CODE");
});

test("a change of address that a pass authorised can be undone, however old the factors are", async () => {
  const account = await world.account();
  world.advance(30 * 86_400);
  const browser = await world.partial(account);
  await use(browser, await passFor(account));
  expect((await move(world, browser)).undo).toEqual(expect.any(String));
});

test("support staff get no pass for staff, nor anyone for an account that it would not open", async () => {
  const [agent, admin] = [await newAgent(), await newAgent("admin")];
  const outcome = async (target, by) => (await issuePass(world.browser(), target, by)).outcome;
  const suspended = await world.account();
  await suspend(world.browser(), suspended, "command");
  expect([await outcome(agent, agent), await outcome(admin, agent), await outcome(agent, admin)]).toEqual([
    "not-allowed",
    "not-allowed",
    "issued",
  ]);
  expect(await outcome(suspended, agent)).toBe("suspended");
  expect(await outcome(await world.account({ withTotp: false }), agent)).toBe("no-factor");
});

test("support staff can unlock one account only a few times an hour, or they could guess without end", async () => {
  const account = await world.account();
  const unlockAs = (role) => chargeHelp(world.browser(), { role }, account, "unlock");
  for (let time = 0; time < 5; time++) await unlockAs("support");
  await expect(unlockAs("support")).rejects.toMatchObject({ wait: { retryAfterSeconds: 3600 } });
  await expect(unlockAs("admin")).resolves.toBeUndefined();
});

test("nor can they lift their own IP address's wait without end, by going from account to account", async () => {
  const agent = await newAgent();
  const lift = () => chargeHelp(world.browser(), agent, { id: crypto.randomUUID() }, "lift-ip");
  for (let time = 0; time < 5; time++) await lift();
  await expect(lift()).rejects.toMatchObject({ wait: { outcome: "THROTTLED" } });
});

describe("on several instances at once", () => {
  useAnInstanceEach();

  test("one pass lets exactly one of 8 browsers in", async () => {
    const account = await world.account();
    const pass = await passFor(account);
    const browsers = await Array.fromAsync({ length: 8 }, () => world.partial(account));
    expect(tally(await atOnce(8, (index) => use(browsers[index], pass)))).toEqual({
      SUCCESS: 1,
      REPLAYED_CODE: 7,
    });
  });

  test("an agent gets no more passes than the cap, and a colleague is not affected", async () => {
    const [agent, readers] = [await newAgent(), await atOnce(6, () => world.account())];
    expect(tally(await atOnce(6, (index) => issuePass(world.browser(), readers[index], agent)))).toEqual({
      issued: 3,
      capped: 3,
    });
    expect(await issuePass(world.browser(), readers[0], await newAgent())).toMatchObject({
      outcome: "issued",
    });
  });
});
