import { expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { findProfile } from "#lib/accounts/profile";
import { createReaderByKey } from "#lib/admin/api/accounts";
import { deleteOnRequest } from "#lib/admin/delete-on-request";
import { resetMfa } from "#lib/admin/manage";
import { restore } from "#lib/admin/suspend";
import { systemContext } from "#lib/model/context";
import { signIn } from "#lib/sign-in/password";
import { importContents, newEmail, OLD_HASHES, OLD_PASSWORD, OLD_SECRET } from "../support/exports.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();

const run = (file, options) => importContents(world.services, [file], options);
const command = () => systemContext(world.services, "command");
const profileOf = (email) => findProfile(world.services.db, "email", email);
const accountOf = async (email) => (await profileOf(email))?.account;
const skippedFor = (words) => ({ created: 0, skipped: [{ row: 2, reason: expect.stringContaining(words) }] });
const update = ({ id }, fields) => changeAccount(command(), id, (change) => change.update(fields));

const { bcrypt } = OLD_HASHES;
const withId = (email, id) => `email,user_id,password_hash\n${email},${id},${bcrypt}\n`;
const whole = (email, id = crypto.randomUUID(), verified = "") =>
  `email,user_id,name,created_at,entitlements,password_hash,totp_secret,blocked,email_verified
${email},${id},Mai,2020-01-01,digital,${bcrypt},${OLD_SECRET},true,${verified}\n`;

test("a rerun does not bring back a reader who has deleted their account or moved it", async () => {
  const [deleted, moved, signedUp] = [newEmail(), newEmail(), await world.account()];
  await run(withId(deleted, "auth0|gone"));
  await run(`email\n${moved}`);
  await deleteOnRequest(command(), await accountOf(deleted), "command");
  await deleteOnRequest(command(), signedUp, "command");
  await update(await accountOf(moved), { email: newEmail() });

  const files = [deleted.toUpperCase(), moved, signedUp.email].map((email) => withId(email, ""));
  // The old system may have a newer address for the same person.
  for (const file of [...files, withId(newEmail(), "auth0|gone")]) {
    expect(await run(file, { dryRun: true })).toMatchObject(skippedFor("deleted their account"));
    expect(await run(file)).toMatchObject(skippedFor("deleted their account"));
  }
});

test("one person's id never makes a second account, but two systems may both have a user 7", async () => {
  await run(withId(newEmail(), "auth0|mai"));
  expect(await run(withId(newEmail(), "auth0|mai"))).toMatchObject(skippedFor("Its id belongs"));

  const second = newEmail();
  await run(withId(newEmail(), "7"));
  expect(await run(withId(second, "7"))).toMatchObject({
    created: 1,
    warnings: [{ reason: expect.stringContaining("same id") }],
  });
  expect(await accountOf(second)).toMatchObject({ externalId: null });
});

test("with --keep-ids the old id is the sub, and no one else ever gets that sub", async () => {
  const [email, keepIds] = [newEmail(), { keepIds: true }];
  await run(withId(email, "41"), keepIds);
  await update(await accountOf(email), { externalId: "billing-1" });
  expect(await run(withId(email, "42"), keepIds)).toMatchObject({
    warnings: [{ reason: expect.stringContaining("another sub") }],
  });
  expect(await accountOf(email)).toMatchObject({ subject: "41", externalId: "billing-1" });

  for (const sub of ["41", (await world.account()).id]) {
    expect(await run(withId(newEmail(), sub), keepIds)).toMatchObject(skippedFor("Its id belongs"));
  }
  await deleteOnRequest(command(), await accountOf(email), "command");
  expect(await run(withId(newEmail(), "41"), keepIds)).toMatchObject(skippedFor("Its id belongs"));
});

test("a rerun fills in what an account that was never used lacks, once", async () => {
  const [email, id] = [newEmail(), crypto.randomUUID()];
  await run(`email\n${email}`);
  await signIn(world.browser(), { email, password: OLD_PASSWORD });
  const [file, options] = [whole(email, id, "true"), { keepIds: true }];

  expect(await run(file, { ...options, dryRun: true })).toMatchObject({ updated: 1 });
  expect(await accountOf(email)).toMatchObject({ passwordHash: null });
  const reports = await Promise.all([run(file, options), run(file, options), run(file, options)]);
  expect(reports.map(({ updated }) => updated).sort()).toEqual([0, 0, 1]);
  expect(await profileOf(email)).toMatchObject({
    factors: [{ type: "TOTP" }],
    account: {
      ...{ name: "Mai", externalId: id, subject: id, entitlements: ["digital"], emailVerified: true },
      ...{ createdAt: new Date("2020-01-01"), suspendedAt: new Date(world.now()) },
    },
  });

  await restore(command(), await accountOf(email), "command");
  expect(await run(file, options)).toMatchObject({
    unchanged: 1,
    warnings: [{ reason: expect.stringContaining("left open") }],
  });
  expect(await signIn(world.browser(), { email, password: OLD_PASSWORD })).toMatchObject({
    outcome: "MFA_REQUIRED",
  });
});

test("--update-only confirms the address of an account in use, and creates no account", async () => {
  const [email, unknown] = [newEmail(), newEmail()];
  await run(withId(email, ""));
  await signIn(world.browser(), { email, password: OLD_PASSWORD });
  const file = `email,email_verified,name\n${unknown},true,Lan\n${email},true,Mai`;
  expect(await run(file, { updateOnly: true })).toMatchObject({ ...skippedFor("--update-only"), updated: 1 });
  expect(await accountOf(email)).toMatchObject({ emailVerified: true, name: null });
});

test.each([
  ["its owner has signed in", (email) => signIn(world.browser(), { email, password: OLD_PASSWORD })],
  ["an admin has reset its factors", async (email) => resetMfa(command(), await accountOf(email), "command")],
  ["it has another role", async (email) => update(await accountOf(email), { role: "editor" })],
  ["the row is another user's, and unverified", () => {}, "false"],
])("a rerun leaves an account alone if %s", async (_, happen, verified) => {
  const email = newEmail();
  await run(withId(email, ""));
  await happen(email);
  const before = await profileOf(email);
  expect(await run(whole(email, undefined, verified), { includeUnverified: true })).toMatchObject({
    unchanged: 1,
  });
  expect(await profileOf(email)).toEqual(before);
});

test("an account that billing makes for a reader who has left does not get their old password", async () => {
  const [email, newerEmail, id] = [newEmail(), newEmail(), crypto.randomUUID()];
  await run(withId(email, id));
  await deleteOnRequest(command(), await accountOf(email), "command");
  for (const each of [email, newerEmail]) {
    await createReaderByKey(command(), { id: crypto.randomUUID(), name: "Billing" }, { email: each });
    const before = await profileOf(each);
    expect(await run(whole(each, each === email ? "" : id, "true"))).toMatchObject({ unchanged: 1 });
    expect(await profileOf(each)).toEqual(before);
  }
});

test("another user's verified row does not verify an account that has a stranger's password", async () => {
  const email = newEmail();
  const row = (hash, verified) => `email,password_hash,email_verified\n${email},${hash},${verified}`;
  await run(row(bcrypt, false), { includeUnverified: true });
  expect(await run(row(OLD_HASHES.phpBcrypt, true))).toMatchObject({ unchanged: 1 });
  expect(await run(row(bcrypt, true))).toMatchObject({ updated: 1 });
});
