import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { confirmCode, sendSetUpCode } from "#lib/enrolment/code-set-up";
import { requestLink } from "#lib/links/request-link";
import { verify } from "#lib/mfa/pipeline/verify";
import { openClient } from "#lib/platform/database/connection";
import { migrate } from "#lib/platform/database/migrate";
import { resetPassword } from "#lib/recovery/reset-password";
import { startRecovery } from "#lib/recovery/waiting";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { mailedToken, move } from "../support/addresses.ts";
import { ANSWERS, sentCode } from "../support/factors.ts";
import { askToRecover } from "../support/recovery.ts";
import { createDatabase, useWorld } from "../support/world.ts";
import { loadDump } from "../upgrade/dump.ts";

const world = useWorld();

const stored = ({ id }, data = {}) => world.services.db.account.update({ where: { id }, data });

async function unverified(options) {
  const account = await world.account(options);
  await stored(account, { emailVerified: false });
  return account;
}

const NEW_PASSWORD = "kettle harbour violin 42";

async function reset(browser, { email }) {
  await requestLink(browser, { purpose: "reset", email, returnTo: "/" });
  await resetPassword(browser, await mailedToken(world, email, "/reset-password"), NEW_PASSWORD);
}

const WAYS_TO_SHOW_THE_MAILBOX = {
  async "a password reset"() {
    const account = await unverified({ withTotp: false });
    return [account, () => reset(world.browser(), account)];
  },
  async "a change of address"() {
    const account = await unverified();
    const browser = await world.verified(account);
    return [account, () => move(world, browser)];
  },
  async "an e-mail code as the second step"() {
    const account = await unverified({ withTotp: false, also: [{ type: "EMAIL" }] });
    const browser = await world.partial(account);
    const answer = await sentCode(world, browser, "EMAIL");
    return [account, () => verify(browser, { factorType: "EMAIL", answer })];
  },
  async "setting up e-mail codes"() {
    const account = await unverified();
    const browser = await world.verified(account);
    const visit = await currentVisit(browser);
    await sendSetUpCode(browser, visit, "EMAIL");
    const [code] = world.sent.mail.at(-1).text.match(/\b\d{6}\b/);
    return [account, () => confirmCode(browser, visit, "EMAIL", { code })];
  },
  async "the link that starts a recovery"() {
    const [account, browser] = [await unverified(), world.browser()];
    await askToRecover(browser, account);
    const token = await mailedToken(world, account.email, "/recover/start");
    return [account, () => startRecovery(browser, token)];
  },
};

test.each(Object.entries(WAYS_TO_SHOW_THE_MAILBOX))(
  "%s verifies the address, once it is finished",
  async (_name, begin) => {
    const [account, finish] = await begin();
    expect((await stored(account)).emailVerified).toBe(false);
    await finish();
    expect((await stored(account)).emailVerified).toBe(true);
  },
);

test("after a reset, an account with a factor is verified only when the same browser passes that factor", async () => {
  const [account, resetter] = [await unverified(), world.browser()];
  await reset(resetter, account);
  async function isVerifiedAfterSignIn(browser) {
    world.advance(60);
    await signIn(browser, { email: account.email, password: NEW_PASSWORD });
    const answer = await ANSWERS.TOTP.right(world, account, browser);
    expect(await verify(browser, { factorType: "TOTP", answer })).toMatchObject({ outcome: "SUCCESS" });
    return (await stored(account)).emailVerified;
  }
  expect(await isVerifiedAfterSignIn(world.browser())).toBe(false);
  expect(await isVerifiedAfterSignIn(resetter)).toBe(true);
});

test.each([
  ["has used no mailed link", [], ["imported@example.com"]],
  ["has since reset the password", ["PASSWORD_RESET"], []],
])("an upgrade judges a reader whom release 0.2.0 imported, and who %s", async (_name, since, expected) => {
  const { database } = JSON.parse(readFileSync("tests/upgrade/dump-0.2.0.json", "utf8"));
  const events = database.tables.audit_events;
  const imported = events.find(({ outcome }) => outcome === "ACCOUNT_IMPORTED");
  events.push(...since.map((outcome) => ({ ...imported, outcome, id: 100_000, sequence: 1000 })));
  const url = await createDatabase();
  await loadDump(url, database);
  await migrate(url);
  await using client = await openClient(url);
  const { rows } = await client.query(`SELECT email FROM accounts WHERE NOT "emailVerified"`);
  expect(rows.map(({ email }) => email)).toEqual(expected);
});
