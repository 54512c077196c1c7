import { expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { findProfile } from "#lib/accounts/profile";
import { verifyRoll } from "#lib/audit/roll";
import { exportUsers } from "#lib/import/export-users";
import { verify } from "#lib/mfa/pipeline/verify";
import { systemContext } from "#lib/model/context";
import { signIn } from "#lib/sign-in/password";
import { PHONE } from "../support/accounts.ts";
import { importContents, newEmail, OLD_HASHES, OLD_PASSWORD, OLD_SECRET } from "../support/exports.ts";
import { accountWithEveryFactor, ANSWERS } from "../support/factors.ts";
import { softwareKey, tryPasskey } from "../support/security-key.ts";
import { useWorld } from "../support/world.ts";

const oldSite = useWorld();
const newSite = useWorld({ SECRET_KEYS: "quite another key of more than 32 characters" });

const command = (world) => systemContext(world.services, "command");
const exported = async (world, options) =>
  (await Array.fromAsync(exportUsers(command(world), options))).join("");
const profileOn = (world, { email }) => findProfile(world.services.db, "email", email);
const update = ({ id }, fields) => changeAccount(command(oldSite), id, (change) => change.update(fields));
const warning = (words) => ({ row: 1, reason: expect.stringContaining(words) });

async function move({ id }, { withSecrets = true, edit = (line) => line } = {}) {
  return importContents(newSite.services, [edit(await exported(oldSite, { accountId: id, withSecrets }))]);
}

test("a reader with every kind of factor signs in on a site with other keys, as the same person", async () => {
  const reader = await accountWithEveryFactor(oldSite);
  await update(reader, { name: "Mai Trần", externalId: "cus_1", entitlements: ["digital"], locale: "vi" });
  const identity = { issuer: "https://id.example.com", subject: "42", accountId: reader.id };
  await oldSite.services.db.identity.create({ data: { ...identity, createdAt: new Date() } });
  const [usedCode, ...recoveryCodes] = reader.recoveryCodes;
  await verify(await oldSite.partial(reader), { factorType: "RECOVERY_CODE", answer: usedCode });

  expect(await move(reader)).toMatchObject({ created: 1, skipped: [], warnings: [warning("paired phone")] });
  const line = async (world) =>
    JSON.parse(await exported(world, { accountId: reader.id, withSecrets: true }));
  const [before, after] = [await line(oldSite), await line(newSite)];
  const byType = ({ factors }) => Object.groupBy(factors, ({ type }) => type);
  expect({ ...after, factors: byType(after) }).toEqual({
    ...before,
    factors: { ...byType(before), PUSH: undefined },
  });
  expect(await newSite.services.db.identity.findMany()).toMatchObject([identity]);

  for (const factorType of ["WEBAUTHN", "TOTP", "SMS", "EMAIL", "RECOVERY_CODE"]) {
    newSite.advance(60);
    const browser = await newSite.partial(reader);
    const answer = await ANSWERS[factorType].right(newSite, { ...reader, recoveryCodes }, browser);
    expect(await verify(browser, { factorType, answer }), factorType).toMatchObject({ outcome: "SUCCESS" });
  }
  expect(await tryPasskey(newSite.browser(), reader)).toMatchObject({ outcome: "SUCCESS" });
  const replay = await verify(await newSite.partial(reader), {
    factorType: "RECOVERY_CODE",
    answer: usedCode,
  });
  expect(replay).toMatchObject({ outcome: "REPLAYED_CODE" });

  expect(await move(reader)).toMatchObject({ created: 0, unchanged: 1 });
  expect(await verifyRoll(newSite.services)).toMatchObject({ addsUp: true });
});

test("an old sub, an old hash, an unverified address and every restriction move too", async () => {
  const reader = { email: newEmail(), password: OLD_PASSWORD };
  const file = `email,user_id,password_hash\n${reader.email},auth0|5f1,${OLD_HASHES.wordPress}`;
  await importContents(oldSite.services, [file], { keepIds: true });
  const { account } = await profileOn(oldSite, reader);
  const restrictions = { emailCodesBarred: true, linkingBarred: true, passwordUnproven: true };
  await update(account, { ...restrictions, externalId: null, stoppedPasswordHash: account.passwordHash });

  await move(account);
  expect((await profileOn(newSite, reader)).account).toMatchObject({
    ...{ id: account.id, subject: "auth0|5f1", externalId: null, emailVerified: false, ...restrictions },
    stoppedPasswordHash: account.passwordHash,
  });
  expect(await signIn(newSite.browser(), reader)).toMatchObject({ outcome: "SUCCESS" });
});

test("a factor that cannot move does not switch two-step verification off", async () => {
  const withPhone = await oldSite.account({ withTotp: false, also: [{ type: "PUSH" }, { type: "EMAIL" }] });
  const withKey = await oldSite.account({
    withTotp: false,
    also: [await softwareKey(oldSite.services.config).factor()],
  });
  const otherHost = (line) => line.replace('"hostname":"localhost"', '"hostname":"old.example.com"');
  for (const reader of [withPhone, withKey]) {
    expect(await move(reader, { edit: otherHost })).toMatchObject({
      warnings: [warning("backup code or a pass")],
    });
    expect((await profileOn(newSite, reader)).factors.map(({ status }) => status)).toContain("disabled");
    expect(await signIn(newSite.browser(), reader)).toMatchObject({ outcome: "MFA_REQUIRED" });
  }
});

test("without --with-secrets no secret is written, and no account with a factor can be made from it", async () => {
  const reader = await accountWithEveryFactor(oldSite);
  const text = await exported(oldSite);
  for (const secret of [reader.totpSecret, PHONE, "$argon2", "$wp", "publicKey"])
    expect(text).not.toContain(secret);
  expect(await move(reader, { withSecrets: false })).toMatchObject({
    created: 0,
    skipped: [warning("--with-secrets")],
  });
  expect(await move(reader, { edit: (line) => line.replace(PHONE, "") })).toMatchObject({ created: 0 });

  expect((await oldSite.outcomes(reader)).slice(-2)).toEqual(["ACCOUNTS_EXPORTED", "SECRETS_EXPORTED"]);
  expect(await oldSite.services.db.operatorEvent.findMany()).toMatchObject([
    { outcome: "ACCOUNTS_EXPORTED" },
  ]);
});

test("a second export, with secrets, brings the password that the first left out", async () => {
  const reader = await oldSite.account({ withTotp: false });
  const { passwordHash } = (await profileOn(oldSite, reader)).account;
  await update(reader, { stoppedPasswordHash: passwordHash });
  expect(await move(reader, { withSecrets: false })).toMatchObject({ created: 1 });
  expect(await move(reader)).toMatchObject({ updated: 1 });
  expect((await profileOn(newSite, reader)).account.stoppedPasswordHash).toBe(passwordHash);
  expect(await signIn(newSite.browser(), reader)).toMatchObject({ outcome: "SUCCESS" });
});

test("an older system's file does not change the sub or the factors of an account that has moved", async () => {
  const reader = await oldSite.account({ withTotp: false });
  await move(reader);
  const before = await profileOn(newSite, reader);
  const file = `email,user_id,totp_secret\n${reader.email},auth0|old,${OLD_SECRET}`;
  expect(await importContents(newSite.services, [file], { keepIds: true })).toMatchObject({ unchanged: 1 });
  expect(await profileOn(newSite, reader)).toEqual(before);
});

test("the report says when the new site has an account for that address, with another sub", async () => {
  const reader = await oldSite.account();
  await importContents(newSite.services, [`email\n${reader.email}`]);
  expect(await move(reader)).toMatchObject({ unchanged: 1, warnings: [warning("another sub")] });
});

test("every account is exported once, a page at a time", async () => {
  await importContents(oldSite.services, [`email\n${Array.from({ length: 1100 }, newEmail).join("\n")}`]);
  const pages = await Array.fromAsync(exportUsers(command(oldSite)));
  const ids = pages.flatMap((page) => page.trim().split("\n")).map((line) => JSON.parse(line).id);
  const count = await oldSite.services.db.account.count();
  expect([pages.length, ids.length, new Set(ids).size]).toEqual([3, count, count]);
});

// Whoever adds a column to `accounts` must export it, or say here that it stays behind.
const STAYS_BEHIND = `version attempts sends repeats knownDevices strongBrowsers recovery lastSighting pass
  auditCount auditHead auditAnchor`.split(/\s+/);
const RENAMED = {
  subject: "sub",
  suspendedAt: "suspended",
  stoppedPasswordHash: "passwordBarredFromRecovery",
};

test("every column of an account is exported, or stays behind by name", async () => {
  const reader = await oldSite.account();
  const line = JSON.parse(await exported(oldSite, { accountId: reader.id, withSecrets: true }));
  const columns = Object.keys((await profileOn(oldSite, reader)).account);
  expect(
    columns.filter((name) => !((RENAMED[name] ?? name) in line) && !STAYS_BEHIND.includes(name)),
  ).toEqual([]);
});
