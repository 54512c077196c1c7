import { expect, test } from "vitest";
import { openSecret } from "#lib/accounts/factors";
import { findProfile } from "#lib/accounts/profile";
import { signIn } from "#lib/sign-in/password";
import {
  importContents,
  keycloak,
  ndjson,
  newEmail,
  OLD_HASHES,
  OLD_PASSWORD,
  OLD_SECRET,
} from "../support/exports.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();

const run = (contents, options) => importContents(world.services, contents, options);
const profileOf = (email) => findProfile(world.services.db, "email", email);
const note = (row, words) => ({ row, reason: expect.stringContaining(words) });
const { bcrypt } = OLD_HASHES;

const LOST_FACTORS = {
  "a secret that is not base32": (email) => [`email,totp_secret\n${email},not-base-32!1`],
  "a secret that is only a word": (email) => [`email,totp_secret\n${email},enabled`],
  "a secret under a heading that we do not know": (email) => [`email,2FA key\n${email},${OLD_SECRET}`],
  "a WordPress provider": (email) => [
    `user_email,_two_factor_enabled_providers\n${email},a:1:{Two_Factor_Email}`,
  ],
  "a counter-based link": (email) => [`email,totp_secret\n${email},otpauth://hotp/x?secret=${OLD_SECRET}`],
  "a number with no country": (email) => [`email,mfa_phone\n${email},0912345678`],
  "cells that have slipped": (email) => [`email,note,totp_secret\n${email},a,,${OLD_SECRET}`],
  "a duplicate row without the factor": (email) => [
    `email,password_hash,totp_secret\n${email},${bcrypt},\n${email},,?`,
  ],
  "a security key": (email) => [[keycloak.user(email, keycloak.password, { type: "webauthn" })]],
  "Keycloak's HOTP": (email) => [
    [keycloak.user(email, keycloak.password, keycloak.otp({ subType: "hotp" }))],
  ],
  "10 digits": (email) => [[keycloak.user(email, keycloak.password, keycloak.otp({ digits: 10 }))]],
  "a credential without its secret": (email) => [[keycloak.user(email, keycloak.password, { type: "otp" })]],
  "Keycloak's flag alone": (email) => [[{ ...keycloak.user(email, keycloak.password), totp: true }]],
  "Auth0's Guardian": (email) => [ndjson({ email, multifactor: ["guardian"] })],
  "codes to another mailbox": (email) => [
    [{ email, password_hash: bcrypt, mfa_factors: [{ email: { value: newEmail() } }] }],
  ],
  "a provider that is on but has no key": (email) => [
    `user_email,user_pass,totp_secret,two_factor_providers\n${email},${bcrypt},,Two_Factor_Totp`,
  ],
  "Django's HOTP or static device": (email) => [`email,password,has_other_factor\n${email},${bcrypt},t`],
  "a device in Django's dumpdata": (email) => [
    [
      { model: "auth.user", pk: 1, fields: { email, password: bcrypt } },
      { model: "otp_yubikey.yubikeydevice", pk: 1, fields: { user: 1, confirmed: true } },
    ],
  ],
  "only Auth0's recovery code": (email) => [
    ndjson({ user_id: "auth0|r", email }),
    ndjson({ user_id: "auth0|r", type: "recovery-code", recovery_code: bcrypt }),
  ],
  "an id that two addresses share": (email) => [
    ndjson({ user_id: "auth0|s", email }, { user_id: "auth0|s", email: newEmail() }),
    ndjson({ _id: "s", email, passwordHash: bcrypt }),
  ],
  "Auth0's passwords file alone": (email) => [ndjson({ _id: "1", email, passwordHash: bcrypt })],
};

test.each(Object.keys(LOST_FACTORS))("no account opens to the password alone, given %s", async (kind) => {
  const email = newEmail();
  const { created, skipped } = await run(LOST_FACTORS[kind](email), { includeUnverified: true });
  expect([created, skipped.length > 0, await profileOf(email)]).toEqual([0, true, null]);
});

test("the factors that can be brought are, sealed, and the others are reported", async () => {
  const email = newEmail();
  const link = `otpauth://totp/Paper:me?secret=${OLD_SECRET}&digits=8&algorithm=SHA512`;
  const mfa_factors = [
    { totp: { secret: link } },
    { totp: { secret: OLD_SECRET } },
    { phone: { value: "+84 91 234 5678" } },
    { email: { value: email.toUpperCase() } },
    { email: { value: newEmail() } },
  ];
  expect(await run([[{ email, password_hash: bcrypt, mfa_factors }]])).toMatchObject({
    created: 1,
    warnings: [note(1, "another address")],
  });
  const { factors } = await profileOf(email);
  const held = factors.map((each) => [
    each.type,
    [each.secret && openSecret(world.services.keys, each), each.data],
  ]);
  expect([held.length, Object.fromEntries(held)]).toEqual([
    3,
    {
      TOTP: [OLD_SECRET, { lastStep: 0, digits: 8, algorithm: "sha512" }],
      SMS: ["+84912345678", {}],
      EMAIL: [null, {}],
    },
  ]);
});

test("of two rows for one address, the one with a factor is used", async () => {
  const email = newEmail();
  const file = `email,password_hash,totp_secret\n${email},${bcrypt},\n ${email.toUpperCase()} ,${bcrypt},${OLD_SECRET}`;
  expect(await run([file])).toMatchObject({ created: 1, skipped: [note(2, "also in row 3")] });
  expect((await profileOf(email)).factors).toHaveLength(1);
});

test.each([
  ["", "no password"],
  ["!unusable", "no password"],
  ["5f4dcc3b5aa765d61d8327deb882cf99", "not supported"],
  [bcrypt.slice(0, -1), "damaged"],
  [`$argon2id$v=19$m=8,t=1,p=4$${"a".repeat(22)}$${"a".repeat(43)}`, "damaged"],
  ["$pbkdf2-sha256$i=1000$c2FsdA$AA", "damaged"],
  [bcrypt.replace("04", "20"), "costs too much"],
  [OLD_HASHES.phpass.replace("B", "S"), "costs too much"],
  [OLD_HASHES.djangoPbkdf2.replace("1000", "900000000"), "costs too much"],
  [OLD_HASHES.argon2.replace("m=64", "m=1048576"), "costs too much"],
])("an unusable hash (%#) leaves an account with no password, and is not quoted", async (hash, reason) => {
  const email = newEmail();
  const report = await run([`email,password_hash\n${email},"${hash}"`]);
  expect(report).toMatchObject({ created: 1, warnings: [note(2, reason)] });
  expect(report.warnings[0].reason).toMatch(/^[\w ,.?"]+Forgot your password\?"\.$/);
  expect((await profileOf(email)).account.passwordHash).toBeNull();
});

test("an unverified address waits for the flag, and a blocked user arrives suspended", async () => {
  const [unverified, blocked, disabled] = [newEmail(), newEmail(), newEmail()];
  const users = [
    { email: unverified, email_verified: false },
    { email: blocked, blocked: true, password_hash: bcrypt },
    { ...keycloak.user(disabled, keycloak.password), enabled: false },
    { username: "service-account", enabled: true },
  ];
  expect(await run([users])).toMatchObject({
    created: 2,
    skipped: [note(1, "not verified"), note(4, "no address")],
  });
  expect(await run([users], { includeUnverified: true })).toMatchObject({ created: 1, unchanged: 2 });
  for (const email of [blocked, disabled]) {
    const browser = world.browser();
    await signIn(browser, { email, password: OLD_PASSWORD });
    expect([(await profileOf(email)).account.suspendedAt, await world.session(browser)]).toEqual([
      new Date(world.now()),
      undefined,
    ]);
  }
});

test("an address that mail cannot reach comes in only if it has a password to sign in with", async () => {
  const report = await run([`email,password_hash\ndesk@intranet,${bcrypt}\nmai@gmail,\n`]);
  expect(report).toMatchObject({
    created: 1,
    warnings: [note(2, "Mail may not")],
    skipped: [note(3, "mail can reach")],
  });
  const answer = await signIn(world.browser(), { email: "desk@intranet", password: OLD_PASSWORD });
  expect(answer).toMatchObject({ outcome: "SUCCESS" });
});

test("only our own role column gives a role", async () => {
  const emails = Array.from({ length: 7 }, newEmail);
  const { skipped } = await run([
    `email,role\n${emails[0]},Editor\n${newEmail()},owner`,
    `user_email,role\n${emails[1]},editor`,
    `Email Address,Role\n${emails[2]},admin`,
    `email,password,role\n${emails[5]},${bcrypt},admin`,
    `email,active_subscription,role\n${emails[6]},true,admin`,
    [
      { email: emails[3], role: "admin" },
      { ...keycloak.user(emails[4]), realmRoles: ["admin"] },
    ],
  ]);
  expect(skipped).toEqual([{ ...note(3, "role"), file: expect.stringMatching(/export-1$/) }]);
  const roles = await Promise.all(emails.map(async (email) => (await profileOf(email)).account.role));
  expect(roles).toEqual(["editor", ...Array(6).fill("reader")]);
});

test("a dry run tells what the run does; neither touches an existing account, and no job is queued", async () => {
  const { db } = world.services;
  const existing = await world.account({ withTotp: false });
  const file = `email,password_hash,totp_secret,role\n${existing.email},${bcrypt},${OLD_SECRET},admin\n${newEmail()}\nnobody`;
  const state = () => Promise.all([profileOf(existing.email), db.pendingJob.count()]);
  const [before, count] = [await state(), await db.account.count()];

  const dry = await run([file], { dryRun: true });
  expect(dry).toEqual({
    created: 1,
    updated: 0,
    unchanged: 1,
    skipped: [note(4, "address")],
    warnings: [note(3, "no password")],
  });
  expect(await db.account.count()).toBe(count);
  expect(await run([file])).toEqual(dry);
  expect(await run([file])).toEqual({ ...dry, created: 0, unchanged: 2, warnings: [] });
  expect(await state()).toEqual(before);
  expect(world.logs.join("")).not.toMatch(new RegExp(`${OLD_SECRET}|\\$2b\\$|@example`));
});

test("imports that run at once create each account once", async () => {
  const file = `email,totp_secret\n${Array.from({ length: 200 }, () => `${newEmail()},${OLD_SECRET}`).join("\n")}`;
  const before = await world.services.db.factor.count();
  const reports = await Promise.all([run([file]), run([file]), run([file])]);
  expect(reports.map(({ created, unchanged }) => created + unchanged)).toEqual([200, 200, 200]);
  expect(reports.reduce((sum, { created }) => sum + created, 0)).toBe(200);
  expect(await world.services.db.factor.count()).toBe(before + 200);
});

test("one unreadable file keeps the others from being imported", async () => {
  const email = newEmail();
  await expect(run([`email\n${email}`, '[{"email":'])).rejects.toThrow(/Nothing was imported.*export-2/);
  expect(await profileOf(email)).toBeNull();
});
