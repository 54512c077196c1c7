import { expect, test } from "vitest";
import { acceptInvitation } from "#lib/admin/invite";
import { openLink } from "#lib/links/links";
import { ipThrottle, countFailure, secondsToWait } from "#lib/throttle/back-off";
import { mailedToken, newAddress } from "../support/addresses.ts";
import { SECRET_KEY, useWorld } from "../support/world.ts";
import { commandsIn } from "./presspass.ts";

const world = useWorld();
const presspass = commandsIn(world);

test("audit export writes JSON Lines, and audit verify names a broken event", async () => {
  const [account] = [await world.account(), await world.account()];
  world.advance(86_400);
  await world.verified(account);
  const [exported, intact] = await Promise.all([
    presspass(`audit export --email ${account.email} --since 2030-01-02`),
    presspass("audit verify"),
  ]);
  expect(exported.stdout.trimEnd().split("\n").map(JSON.parse)).toMatchObject([
    { userId: account.id, sequence: 3, outcome: "MFA_REQUIRED" },
    { outcome: "SUCCESS", factorType: "TOTP", timestamp: "2030-01-02T12:00:40.000Z" },
  ]);
  expect(intact).toMatchObject({ code: 0, stdout: "The audit log is intact. Accounts: 2. Events: 6.\n" });

  await world.services.db.auditEvent.deleteMany({ where: { userId: account.id, sequence: 3 } });
  expect(await presspass("audit verify")).toMatchObject({
    code: 1,
    stdout: `Event 3 of account ${account.id} was removed.\n`,
  });
});

test("user suspend, restore and delete, and a deletion in SQL told from a rightful one", async () => {
  const { db } = world.services;
  await db.$executeRaw`TRUNCATE accounts, account_roll, roll_total CASCADE`;
  const [reader, other, admin] = [
    await world.account(),
    await world.account(),
    await world.account({ role: "admin" }),
  ];
  const [suspended, unconfirmed, lastAdmin] = await Promise.all([
    presspass(`user suspend --email ${reader.email}`),
    presspass(`user delete --email ${reader.email}`),
    presspass(`user delete --email ${admin.email} --yes`),
  ]);
  expect(suspended).toMatchObject({ code: 0, stdout: `${reader.email} is suspended.\n` });
  expect(unconfirmed).toMatchObject({ code: 1, stderr: expect.stringContaining("--yes") });
  expect(lastAdmin).toMatchObject({ code: 1, stderr: expect.stringContaining("last admin") });
  await presspass(`user restore --email ${reader.email}`);
  expect((await world.outcomes(reader)).slice(-2)).toEqual(["ACCOUNT_SUSPENDED", "ACCOUNT_RESTORED"]);

  expect((await presspass(`user delete --email ${reader.email} --yes`)).code).toBe(0);
  await db.account.delete({ where: { id: other.id } });
  expect(await presspass("audit verify")).toMatchObject({
    code: 1,
    stdout: `Account ${other.id} is gone with all its events, and there is no record of its deletion.\n`,
  });
  await presspass(`audit accept-deletion --id ${other.id}`);
  expect(await presspass("audit verify")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("on record: 2."),
  });
}, 60_000);

test("address unblock lifts a wait, and refuses what is no address", async () => {
  const browser = world.browser({ ip: "192.0.2.9" });
  await countFailure(browser, { ...ipThrottle(browser), limit: 1 });
  const [lifted, refused] = await Promise.all([
    presspass("address unblock --address ::ffff:192.0.2.9"),
    presspass("address unblock --address newsroom"),
  ]);
  expect(lifted).toMatchObject({ code: 0, stdout: "192.0.2.9 is unblocked.\n" });
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("needs an IP address") });
  expect(await secondsToWait(browser, [ipThrottle(browser)])).toBe(0);
});

const WITHOUT_MAIL = { APP_URL: "https://id.example.com" };
const refusal = (words) => ({ code: 1, stdout: "", stderr: expect.stringContaining(words) });

test("user invite makes a staff account whose mailed link sets its password", async () => {
  const email = newAddress();
  const invite = `user invite --email ${email} --role support`;
  expect(await presspass(`user invite --email ${email} --role reader`)).toMatchObject(refusal("--role"));
  expect(await presspass(invite, WITHOUT_MAIL)).toMatchObject(refusal("cannot send mail"));
  expect(await world.services.db.account.count({ where: { email } })).toBe(0);

  const invited = JSON.parse((await presspass(`${invite} --json`)).stdout);
  expect(invited).toEqual({ id: expect.any(String), email, role: "support" });
  expect((await world.events(invited)).at(-1)).toMatchObject({
    outcome: "STAFF_INVITED",
    details: { by: "command", role: "support" },
  });
  const token = await mailedToken(world, email, "/invitation");
  expect(await acceptInvitation(world.browser(), token, "plum kettle orbit 81")).toMatchObject({
    outcome: "DONE",
  });
  expect(await presspass(invite)).toMatchObject(refusal("exists already"));
});

test("user send-reset-link mails the owner a link that works, and says why it cannot", async () => {
  const account = await world.account();
  const send = `user send-reset-link --email ${account.email}`;
  expect(await presspass(`user send-reset-link --email ${newAddress()}`)).toMatchObject(
    refusal("No account"),
  );
  expect(await presspass(send, WITHOUT_MAIL)).toMatchObject(refusal("cannot send mail"));
  expect(await world.outcomes(account)).not.toContain("RESET_LINK_SENT");

  expect(await presspass(send)).toMatchObject({ code: 0, stdout: expect.stringContaining("is queued") });
  expect((await world.events(account)).at(-1)).toMatchObject({
    outcome: "RESET_LINK_SENT",
    details: { by: "command" },
  });
  // The command went by the real clock, and a reset link that was asked for long ago is not sent.
  world.advance(Math.ceil((Date.now() - world.now()) / 1000));
  const token = await mailedToken(world, account.email, "/reset-password");
  expect(await openLink(world.browser(), "reset", token)).toMatchObject({ link: { email: account.email } });
});

test("help is for one command, for its group or for all, and an unknown command is an error", async () => {
  const listed = async (args) => (await presspass(args)).stdout.match(/(?<=^ {2}presspass )\S+/gm);
  expect(await listed("keys status --help")).toEqual(["keys"]);
  expect(await listed("keys -h")).toEqual(["keys", "keys", "keys"]);
  expect(await listed("help")).toEqual(expect.arrayContaining(["start", "user", "keys"]));
  expect(await presspass("keys polish")).toMatchObject(refusal('Unknown command "keys polish"'));
});

// Last, since the database needs the new key afterwards.
test("keys rotate shows its progress, and keys status agrees", async () => {
  await world.account();
  const settings = { SECRET_KEYS: `${"new".repeat(11)},${SECRET_KEY}` };
  expect(await presspass("keys rotate", settings)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/Re-encrypted (\d+) of \1\.\n$/),
  });
  expect((await presspass("keys status", settings)).stdout).toMatch(
    /^Key \w+ seals and opens. Secrets: [1-9].\nKey \w+ opens. Secrets: 0.\n$/,
  );
});
