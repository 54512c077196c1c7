import { expect, test } from "vitest";
import { findProfile } from "#lib/accounts/profile";
import { readMoment } from "#lib/import/columns/values";
import { importContents, keycloak, ndjson, newEmail, OLD_HASHES, OLD_SECRET } from "../support/exports.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();

const run = (contents, options) => importContents(world.services, contents, options);
const profileOf = (email) => findProfile(world.services.db, "email", email);
const accountOf = async (email) => (await profileOf(email))?.account;
const note = (row, words) => ({ row, reason: expect.stringContaining(words) });
const { bcrypt } = OLD_HASHES;
const JOINED = new Date("2021-03-05T16:35:00Z");

test.each([
  ["our CSV", (email, id) => `email,user_id,name,created_at\n${email},${id},Mai Trần,2021-03-05T16:35:00Z`],
  [
    "Ghost",
    (email, id) => `id,email,name,created_at,deleted_at\n${id},${email},Mai Trần,2021-03-05 23:35+07,`,
  ],
  [
    "WordPress",
    (email, id) =>
      `ID\tuser_email\tdisplay_name\tuser_registered\n${id}\t${email}\tMai Trần\t2021-03-05 16:35:00`,
  ],
  [
    "Keycloak",
    (email, id) => [
      { ...keycloak.user(email), id, firstName: "Mai", lastName: "Trần", createdTimestamp: +JOINED },
    ],
  ],
  [
    "Auth0",
    (email, user_id) =>
      ndjson({ user_id, email, name: email, given_name: "Mai", family_name: "Trần", created_at: JOINED }),
  ],
  [
    "Django",
    (email, pk) => [
      {
        model: "a.reader",
        pk,
        fields: { email, password: "!", first_name: "Mai", last_name: "Trần", date_joined: JOINED },
      },
    ],
  ],
])("a reader from %s keeps their id, name and join date", async (_, write) => {
  const [email, id] = [newEmail(), crypto.randomUUID()];
  await run([write(email, id)]);
  expect(await accountOf(email)).toMatchObject({
    externalId: id,
    subject: null,
    name: "Mai Trần",
    createdAt: JOINED,
  });
});

test("the report says how each column was read, and which were not", async () => {
  const { columns } = await run([
    `Emailadresse,Vorname,MEMBER_RATING\n${newEmail()},Urs,2`,
    ndjson({ id: "1", user_id: "auth0|1", email: newEmail(), app_metadata: { plan: "gold" } }),
  ]);
  expect(columns.map(({ name, readAs }) => `${name}: ${readAs}`)).toEqual([
    "Emailadresse: email",
    "Vorname: first_name",
    "MEMBER_RATING: null",
    "id: null",
    "user_id: user_id",
    "email: email",
    "app_metadata.plan: null",
  ]);
});

test.each([
  ["pw_digest", "5f4dcc3b5aa765d61d8327deb882cf99", "a password hash"],
  ["Passwort", "x", "a password hash"],
  ["legacy", bcrypt, "a password hash"],
  ["is_banned", "true", "a ban or a lock"],
  ["locked_at", "2024-01-01", "a ban or a lock"],
  ["LockoutEnd", "2124-01-01", "a ban or a lock"],
  ["status", "Suspended", "a ban or a lock"],
  ["logins", `[{"secret":"${bcrypt}"}]`, "a password hash"],
  ["settings", '{"forum":{"banned":true}}', "a ban or a lock"],
  ["qr", `otpauth://totp/x?secret=${OLD_SECRET}`, "a second factor"],
])("an unread %s stops the import until it is waived", async (name, value, sign) => {
  const email = newEmail();
  const csv = `email,${name}\n${newEmail()},\n${email},${value}\n`;
  await expect(run([csv])).rejects.toThrow(`"${name}" looks like ${sign}`);
  await expect(run([ndjson({ email, meta: { [name]: value } })])).rejects.toThrow(
    `"meta.${name}" looks like`,
  );
  expect(await accountOf(email)).toBeUndefined();
  expect(await run([csv], { columns: [`${name}=ignore`] })).toMatchObject({ created: 2 });
});

test("the operator can describe a source that we do not know", async () => {
  const [paying, banned] = [newEmail(), newEmail()];
  const file = `Kunde;Werber;Geheim;Status;Abo;role\n${paying};${banned};${bcrypt};active;ja;admin\n${banned};;;banned;nein;user`;
  const columns = ["kunde=email", "Geheim=password_hash", "Status=blocked", "Abo=entitlement:digital"];
  await expect(run([file], { columns: [...columns, "Statsu=ignore"] })).rejects.toThrow(
    'No file has the column "Statsu"',
  );
  await expect(run([file], { columns: ["Abo=money"] })).rejects.toThrow("FIELD is one of");
  await run([file], { columns });
  expect(await accountOf(paying)).toMatchObject({
    role: "reader",
    entitlements: ["digital"],
    suspendedAt: null,
    passwordHash: expect.stringContaining(bcrypt),
  });
  expect(await accountOf(banned)).toMatchObject({ entitlements: [], suspendedAt: new Date(world.now()) });
});

test("Supabase's hashes, confirmations, bans and deletions are read, and its role is not", async () => {
  const emails = Array.from({ length: 5 }, newEmail);
  const rest = [
    "2025-02-01 09:00:00+00,,",
    ",,",
    "2025-02-01,2125-01-01 00:00:00+00,",
    "2025-02-01,2025-03-01,",
    "2025-02-01,,2025-04-01",
  ];
  const rows = emails.map((email, at) => `authenticated,${email},${bcrypt},${rest[at]}`);
  const header = "role,email,encrypted_password,email_confirmed_at,banned_until,deleted_at";
  const { skipped } = await run([[header, ...rows].join("\n")]);
  expect(skipped).toEqual([note(3, "not verified"), note(6, "deleted")]);
  const [fine, , banned, banOver] = await Promise.all(emails.map(accountOf));
  expect(fine).toMatchObject({
    emailVerified: true,
    role: "reader",
    passwordHash: expect.stringContaining(bcrypt),
  });
  expect([fine, banned, banOver].map(({ suspendedAt }) => suspendedAt !== null)).toEqual([
    false,
    true,
    false,
  ]);
});

test("an address counts as verified only on the export's word", async () => {
  const emails = [newEmail(), newEmail(), newEmail()];
  await run([`email,email_verified\n${emails[0]},true\n${emails[1]},false\n${emails[2]},`], {
    includeUnverified: true,
  });
  const accounts = await Promise.all(emails.map(accountOf));
  expect(accounts.map(({ emailVerified }) => emailVerified)).toEqual([true, false, false]);
});

test.each([
  ["two_factor_providers", "a:0:{}", []],
  ["two_factor_providers", "NULL", []],
  ["two_factor_providers", 'a:1:{i:0;s:16:"Two_Factor_Email";}', ["EMAIL"]],
  ["two_factor_providers", 'a:2:{i:0;s:15:"Two_Factor_Totp";i:1;s:23:"Two_Factor_Backup_Codes";}', ["TOTP"]],
  ["username", "banned", ["TOTP"]],
  ["otp_required_for_login", "false", []],
  ["mfa_enabled", "0", []],
  ["mfa_enabled", "1", ["TOTP"]],
  ["has_2fa", "false", ["TOTP"]],
])("with a stored secret and %s = %s, the factors are %j", async (column, value, types) => {
  const email = newEmail();
  await run([`email\tpassword_hash\ttotp_secret\t${column}\n${email}\t${bcrypt}\t${OLD_SECRET}\t${value}\n`]);
  expect((await profileOf(email)).factors.map(({ type }) => type)).toEqual(types);
});

test("rows with one address and one id are one user with several devices", async () => {
  const email = newEmail();
  const row = (secret) => `90210.0,${email},${bcrypt},${secret},${email}`;
  const report = await run([
    `user_id,email,password,totp_secret_hex,mfa_email\n${row("ab".repeat(10))}\n${row("cd".repeat(10))}`,
  ]);
  expect(report).toMatchObject({ created: 1, skipped: [] });
  expect(await accountOf(email)).toMatchObject({ externalId: "90210" });
  expect((await profileOf(email)).factors.map(({ type }) => type).sort()).toEqual(["EMAIL", "TOTP", "TOTP"]);
});

test("a user with a row for each subscription gets every entitlement", async () => {
  const [email, id] = [newEmail(), crypto.randomUUID()];
  await run([`user_id,email,entitlements\n${id},${email},print\n${id},${email},digital`]);
  expect(await accountOf(email)).toMatchObject({ entitlements: ["digital", "print"] });
});

test.each([
  ["JSON Lines", "1234567890123456789", (user) => user],
  ["a JSON list", "1234567890123456791", (user) => `[${user}]`],
])("in %s, a long number that is an id keeps every digit", async (_, id, wrap) => {
  const email = newEmail();
  await run([wrap(`{"id": ${id}, "email": "${email}"}`)], { keepIds: true });
  expect(await accountOf(email)).toMatchObject({ externalId: id, subject: id });
});

test.each([
  ["banned_until", "0"],
  ["banned_until", "false"],
  ["blocked", "0001-01-01T00:00:00Z"],
  ["created_at", "0001-01-01T00:00:00Z"],
  ["deleted_at", "0001-01-01 00:00:00+00"],
  ["settings", '{"forum":{"banned":false}}'],
])("%s = %s says nothing about the reader", async (name, value) => {
  const email = newEmail();
  await run([`email\t${name}\n${email}\t${value}\n`]);
  expect(await accountOf(email)).toMatchObject({ suspendedAt: null, createdAt: new Date(world.now()) });
});

test("a join that fails writes nothing, and names the missing key", async () => {
  const [email, other] = [newEmail(), newEmail()];
  const password = (_id, email) => ({ _id, email, passwordHash: bcrypt });
  await expect(run([ndjson({ email }), ndjson(password("a1", email))])).rejects.toThrow(
    '"user_id" is "auth0|a1"',
  );
  expect(await accountOf(email)).toBeUndefined();

  const users = ndjson({ email, user_id: "auth0|zz" }, { email: other, user_id: "auth0|a2" });
  const { created, skipped } = await run([users, ndjson(password("a1", email), password("a2", other))]);
  expect([created, await accountOf(email)]).toEqual([1, undefined]);
  expect(skipped).toMatchObject([note(1, 'another "user_id"'), note(1, 'No user has its "user_id"')]);
});

test("what cannot be read for certain is left out and reported, never guessed", async () => {
  const email = newEmail();
  const file = `email,user_id,name,created_at,entitlements
${email},1.23E+15,Zoë,01/02/2024,"Print; digital, bad!"
1@deletion-request.substack.com
deleted@site.invalid\n`;
  const { warnings, skipped } = await run([Buffer.from(file, "latin1")]);
  expect(skipped).toEqual([note(3, "placeholder"), note(4, "placeholder")]);
  expect(warnings).toEqual(
    ["rounded", "UTF-8", "join date", "entitlements", "no password"].map((words) => note(2, words)),
  );
  expect(await accountOf(email)).toMatchObject({
    externalId: null,
    name: null,
    createdAt: new Date(world.now()),
    entitlements: ["digital", "print"],
  });
});

test.each([
  ["2024-02-01", "2024-02-01T00:00:00.000Z"],
  ["1.2.2024 09:30", "2024-02-01T09:30:00.000Z"],
  ["2024/2/1 09:30:15.123456-0530", "2024-02-01T15:00:15.123Z"],
  ["1706745600", "2024-02-01T00:00:00.000Z"],
  ["01-Feb-2024", "2024-02-01T00:00:00.000Z"],
  ["February 1, 2024, 09:30", "2024-02-01T09:30:00.000Z"],
  ["1 Mai 2024", undefined],
  ["2024-02-30", undefined],
  ["45323", undefined],
  ["0024-02-01", undefined],
])("the date %s is %s", (text, moment) => {
  expect(readMoment(text)).toBe(moment && Date.parse(moment));
});
