import { expect, test } from "vitest";
import { accountsThatLeft } from "#lib/accounts/email-changes";
import { changeAccount } from "#lib/accounts/change";
import { findProfile } from "#lib/accounts/profile";
import { diagnose } from "#lib/admin/diagnose";
import { liftIpWait, sendResetLink } from "#lib/admin/help";
import { unlock } from "#lib/admin/manage";
import { issuePass } from "#lib/admin/pass";
import { findAccounts } from "#lib/admin/search";
import { suspend } from "#lib/admin/suspend";
import { recordDelivery } from "#lib/delivery/deliveries";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { verify } from "#lib/mfa/pipeline/verify";
import { ROLES } from "#lib/model/roles";
import { resetPassword } from "#lib/recovery/reset-password";
import { undoEmailChange } from "#lib/self-service/email-change/undo";
import { requestSignInCode } from "#lib/sign-in/code/request";
import { signIn } from "#lib/sign-in/password";
import { PHONE } from "../support/accounts.ts";
import { mailedToken, move, newAddress } from "../support/addresses.ts";
import { softwareKey, tryPasskey } from "../support/security-key.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld({
  THROTTLE_PASSWORD_FAILURES: "2",
  THROTTLE_ADDRESS_FAILURES: "6",
  MFA_SENDS_PER_HOUR: "1",
  CAP_SIGN_IN_CODES_PER_DAY: "1",
  RISK_DENY_LIST: "198.51.100.66",
});
const BY = "command";
const diagnosis = async ({ id }) => diagnose(world.services, await findProfile(world.services.db, "id", id));
const causes = async (account) => (await diagnosis(account)).causes.map(({ name }) => name);
const answer = (browser, answer, factorType = "TOTP") => verify(browser, { factorType, answer });
const emailOnly = () => world.account({ withTotp: false, also: [{ type: "EMAIL" }] });

async function blockIp(ip) {
  for (let time = 0; time < 6; time++)
    await signIn(world.browser({ ip }), { email: newAddress(), password: "x" });
}

test("a healthy account shows its ways in, and nothing in the way", async () => {
  const account = await world.account({ also: [{ type: "EMAIL" }] });
  await world.verified(account);
  expect(await diagnosis(account)).toMatchObject({
    causes: [],
    waysIn: [
      { first: "password", second: ["TOTP", "EMAIL", "RECOVERY_CODE"] },
      { first: "code", second: ["TOTP", "RECOVERY_CODE"] },
    ],
  });
});

test("a provider that the site no longer uses is not shown as a way in", async () => {
  const { id } = await world.account();
  const identity = { issuer: "https://gone.example", subject: id, accountId: id, createdAt: new Date() };
  await world.services.db.identity.create({ data: identity });
  expect((await diagnosis({ id })).waysIn.map(({ first }) => first)).toEqual(["password", "code"]);
});

test("a passkey that the account no longer holds is named once it has been tried", async () => {
  const account = await world.account();
  await tryPasskey(world.browser(), { ...account, key: softwareKey(world.services.config) });
  expect(await causes(account)).toEqual(["passkeyRefused"]);
});

test("e-mail codes that a reset switched off are named, and a pass brings them back", async () => {
  const account = { ...(await emailOnly()), password: "kettle harbour violin 42" };
  await sendResetLink(world.browser({ locale: "vi" }), account, BY);
  await resetPassword(
    world.browser(),
    await mailedToken(world, account.email, "/reset-password"),
    account.password,
  );
  expect((await world.mailTo(account))[0].subject).toMatch(/^Reset your password/);
  expect(await causes(account)).toEqual(["emailCodesBarred", "noSecondStep"]);

  const { pass, expiresAt } = await issuePass(world.browser(), account);
  expect((await diagnosis(account)).passExpiresAt).toBe(expiresAt.getTime());
  await answer(await world.partial(account), pass, "RECOVERY_CODE");
  expect(await diagnosis(account)).toMatchObject({ causes: [], passExpiresAt: undefined });
});

test.each([
  [
    "the password",
    "192.0.2.7",
    (ip, account) => blockIp(ip).then(() => signIn(world.browser({ ip }), account)),
  ],
  [
    "the second step",
    "2001:db8:1:2::7",
    async (ip, account) => {
      const browser = await world.partial(account, { ip });
      await blockIp(ip);
      return answer(browser, world.code(account));
    },
  ],
])(
  "a wait on the IP address that refused %s is named, and lifted without knowing the address",
  async (_step, ip, refuse) => {
    const account = await world.account();
    expect(await refuse(ip, account)).toMatchObject({ outcome: "THROTTLED" });
    const network = ip.includes(":") ? "2001:db8:1::" : "192.0.2.0";
    expect((await diagnosis(account)).causes[0]).toEqual({
      name: "ipWait",
      at: world.now() + 15_000,
      subject: network,
    });

    expect([
      await liftIpWait(world.browser(), account, BY),
      await liftIpWait(world.browser(), account, BY),
    ]).toEqual([true, false]);
    expect((await world.events(account)).at(-1)).toMatchObject({
      outcome: "IP_UNBLOCKED",
      details: { by: BY, network },
    });
    expect(await causes(account)).not.toContain("ipWait");
    expect(await signIn(world.browser({ ip }), account)).toMatchObject({ outcome: "MFA_REQUIRED" });
  },
);

test("passwords tried for unknown addresses are counted and logged without the address, and leave no row", async () => {
  const count = async () => (await world.services.metrics.unknownEmails.get()).values[0].value;
  const [before, rows] = [await count(), await world.services.db.signInWait.count()];
  await blockIp("192.0.2.99");
  await signIn(world.browser({ ip: "192.0.2.99" }), { email: newAddress(), password: "x" });
  expect([await count(), await world.services.db.signInWait.count()]).toEqual([before + 6, rows]);
  expect(JSON.parse(world.logs.at(-1))).toMatchObject({
    msg: "audit",
    outcome: "INVALID_CREDENTIALS",
    userId: null,
    ip: "192.0.2.0",
  });
  expect(world.logs.at(-1)).not.toContain("example.com");
});

test("a wait after wrong passwords is named, and found by the filter for as long as it lasts", async () => {
  const account = await world.account();
  const search = { text: account.email, roles: ROLES };
  const locked = () =>
    findAccounts(
      world.services.db,
      { ...search, console: { now: world.now(), state: "locked" } },
      { limit: 5 },
    );
  await signIn(world.browser(), { ...account, password: "wrong" });
  expect([await causes(account), await locked()]).toEqual([["wrongPassword"], []]);
  await signIn(world.browser(), { ...account, password: "wrong" });
  expect([await causes(account), await locked()]).toMatchObject([
    ["passwordWait", "wrongPassword"],
    [{ isLocked: true }],
  ]);
  world.advance(15);
  expect(await locked()).toEqual([]);
});

test("an earlier address finds the account and is named, for as long as we hold it", async () => {
  const account = await world.account();
  const { to, undo } = await move(world, await world.verified(account));
  expect((await diagnosis(account)).causes).toEqual([
    { name: "emailChanged", subject: account.email, at: world.now() },
  ]);
  expect(await accountsThatLeft(world.services, account.email)).toEqual([account.id]);
  await world.services.db.addressChange.updateMany({ data: { earlierEmailHash: null } });
  expect(await accountsThatLeft(world.services, account.email), "as release 0.2.0 stored it").toEqual([
    account.id,
  ]);

  await undoEmailChange(world.browser(), undo);
  expect(await causes(account)).toEqual([
    "passwordStopped",
    "factorSwitchedOff",
    "noSecondStep",
    "emailChanged",
  ]);
  expect(await accountsThatLeft(world.services, to)).toEqual([account.id]);
  world.advance(7 * 86_400);
  expect(await accountsThatLeft(world.services, to)).toEqual([]);
});

test("an unlock ends the wait for another e-mail code, but gives no more sign-in codes to guess at", async () => {
  const account = await emailOnly();
  const browser = await world.partial(account);
  await challenge(browser, "EMAIL");
  await requestSignInCode(world.browser(), account);
  expect(await causes(account)).toEqual(["signInCodeWait", "sendsCapped", "secondStepNotGiven"]);
  await unlock(world.browser(), (await findProfile(world.services.db, "id", account.id)).account, BY);
  expect(await challenge(browser, "EMAIL")).toMatchObject({ outcome: "CHALLENGE_READY" });
  expect(await requestSignInCode(world.browser(), account)).toMatchObject({ outcome: "THROTTLED" });
});

test.each(
  Object.entries({
    suspended: (account) => suspend(world.browser(), account, BY),
    secondStepFailed: async (account) => answer(await world.partial(account), world.wrongCode(account)),
    clockIsOff: async (account) => answer(await world.partial(account), world.code(account, 120)),
    deniedNetwork: (account) => world.verified(account, { ip: "198.51.100.66" }),
    factorSwitchedOff: ({ id }) =>
      changeAccount(world.browser(), id, ({ tx }) =>
        tx.factor.updateMany({ where: { accountId: id, type: "TOTP" }, data: { status: "disabled" } }),
      ),
    mailRefused: ({ email }) => recordDelivery(world.services, { to: email, subject: "" }, "gone"),
    mailFailing: ({ email }) => recordDelivery(world.services, { to: email, subject: "" }, "failed"),
    textsNotLeaving: ({ id }) => recordDelivery(world.services, { to: PHONE, accountId: id }, "opted-out"),
  }),
)("%s is named", async (name, happen) => {
  const account = await world.account({ also: [{ type: "SMS", secret: PHONE }] });
  await happen(account);
  expect(await causes(account)).toEqual([name]);
});

test("the real senders record the latest 10 messages to an account, with no recipient and no content", async () => {
  const account = await world.account();
  const { senders, db } = world.runtime.services;
  const mail = { to: account.email, kind: "code", subject: "123456", text: "123456", html: "" };
  for (let time = 0; time < 11; time++) await senders.mail(mail);
  await senders.mail({ ...mail, to: newAddress() });
  await senders.sms({ to: PHONE, accountId: account.id, body: "123456", validSeconds: 60 });

  const at = new Date(world.now());
  expect((await diagnosis(account)).deliveries).toEqual([
    { channel: "sms", kind: null, result: "sent", at },
    ...Array(9).fill({ channel: "mail", kind: "code", result: "sent", at }),
  ]);
  expect(await db.delivery.count({ where: { accountId: account.id } })).toBe(10);
});
