import { expect, onTestFinished, test, vi } from "vitest";
import { refusalHoldMs } from "#lib/accounts/imported/stored-hash";
import { matchesPassword } from "#lib/accounts/password";
import { findProfile } from "#lib/accounts/profile";
import { issueLink, openLink } from "#lib/links/links";
import { requestLink } from "#lib/links/request-link";
import { openSession } from "#lib/mfa/pipeline/open-session";
import { verify } from "#lib/mfa/pipeline/verify";
import { resetPassword } from "#lib/recovery/reset-password";
import { signIn } from "#lib/sign-in/password";
import { runDueJobs } from "#lib/jobs/run";
import {
  importContents,
  keycloak,
  ndjson,
  newEmail,
  OLD_HASHES,
  OLD_KEY,
  OLD_PASSWORD,
  OLD_SECRET,
  oldAppCode,
  PLAIN_WORDPRESS_HASHES,
} from "../support/exports.ts";
import { useWorld } from "../support/world.ts";

const pauses = vi.hoisted(() => []);
vi.mock("node:timers/promises", async (original) => {
  const timers = await original();
  return { ...timers, setTimeout: (ms) => (pauses.push(ms), timers.setTimeout(Math.min(ms, 40))) };
});

const world = useWorld();

const accountOf = async (email) => (await findProfile(world.services.db, "email", email)).account;
const answer = (browser, code) => verify(browser, { factorType: "TOTP", answer: code });

async function imported(write) {
  const email = newEmail();
  expect(await importContents(world.services, write(email))).toEqual({
    created: 1,
    updated: 0,
    unchanged: 0,
    skipped: [],
    warnings: [],
  });
  return { email, password: OLD_PASSWORD };
}
const withHash = (hash, secret = "") =>
  imported((email) => [`email,password_hash,totp_secret\n${email},"${hash}",${secret}`]);

const inWordPress = (email, hash) =>
  `user_email\tuser_pass\ttotp_secret\ttwo_factor_providers\n` +
  `${email}\t${hash}\t${OLD_SECRET}\ta:1:{i:1;s:15:"Two_Factor_Totp";}\n`;

const SOURCES = {
  "our CSV": (email) => [`email,password_hash,totp_secret\n${email},"${OLD_HASHES.argon2}",${OLD_SECRET}\n`],
  WordPress: (email) => [
    `user_email\tuser_pass\t_two_factor_totp_key\n${email}\t${OLD_HASHES.phpass}\t${OLD_SECRET}\n`,
  ],
  Django: (email) => [
    `email,password,is_active,totp_secret_hex\n${email},${OLD_HASHES.djangoPbkdf2},t,${OLD_KEY.toString("hex")}\n`,
  ],
  "a Keycloak realm": (email) => [
    {
      id: "paper",
      clients: [{ users: [{ email: "no@example.com" }] }],
      realm: "paper",
      users: [keycloak.user(email, keycloak.password, keycloak.otp())],
    },
  ],
  "Keycloak realms, written by hand": (email) => [
    [
      { realm: "master" },
      {
        realm: "paper",
        users: [
          keycloak.user(
            email,
            { type: "password", value: OLD_PASSWORD },
            keycloak.otp({ secretEncoding: "BASE32" }, OLD_SECRET),
          ),
        ],
      },
    ],
  ],
  "Auth0's pair": (email) => [
    ndjson({
      _id: { $oid: "5f1" },
      email: "former@example.com",
      email_verified: false,
      passwordHash: OLD_HASHES.bcrypt,
    }),
    ndjson({
      user_id: "auth0|5f1",
      email,
      email_verified: true,
      mfa_factors: [{ totp: { secret: OLD_SECRET } }],
    }),
  ],
  "Auth0's dashboard, passwords and MFA secrets": (email) => [
    ndjson({ Id: "auth0|6a2", Email: email, "Email Verified": true, multifactor: ["guardian"] }),
    ndjson({ user_id: "auth0|6a2", tenant: "paper", type: "otp", otp_secret: OLD_SECRET }),
    ndjson({ _id: { $oid: "6a2" }, email, passwordHash: OLD_HASHES.bcrypt, password_set_date: { $date: 0 } }),
  ],
  "WordPress with plain bcrypt": (email) => [inWordPress(email, PLAIN_WORDPRESS_HASHES.bcrypt)],
  "WordPress with plain argon2": (email) => [inWordPress(email, PLAIN_WORDPRESS_HASHES.argon2)],
  "WordPress with a hash made without backslashes": (email) => [inWordPress(email, OLD_HASHES.phpBcrypt)],
  "Django's dumpdata": (email) => [
    [
      { model: "auth.group", pk: 7, fields: { name: "Subscribers" } },
      {
        model: "otp_totp.totpdevice",
        pk: 1,
        fields: { user: 7, confirmed: true, key: OLD_KEY.toString("hex") },
      },
      { model: "otp_hotp.hotpdevice", pk: 1, fields: { user: 7, confirmed: false } },
      { model: "auth.user", pk: 7, fields: { email, password: OLD_HASHES.djangoPbkdf2, is_active: true } },
    ],
  ],
  "an argon2 hash with a comma too many": (email) => [
    `email,password_hash,totp_secret\n${email},"${OLD_HASHES.argon2.replace(/(m=[^$]+)/, "$1,")}",${OLD_SECRET}\n`,
  ],
  "Auth0's import JSON": (email) => [
    [
      {
        email,
        custom_password_hash: { algorithm: "pbkdf2", hash: { value: OLD_HASHES.pbkdf2 } },
        mfa_factors: [{ totp: { secret: OLD_SECRET.toLowerCase() } }],
      },
    ],
  ],
};

test.each(Object.keys(SOURCES))(
  "from %s to a verified sign-in with the old password and app",
  async (source) => {
    const reader = await imported(SOURCES[source]);
    const browser = world.browser();
    expect(await signIn(browser, reader)).toEqual({ outcome: "MFA_REQUIRED", factorTypes: ["TOTP"] });
    expect(await answer(browser, oldAppCode(world.now()))).toMatchObject({
      outcome: "SUCCESS",
      mfaLevel: "strong",
    });
    expect(await world.outcomes(await accountOf(reader.email))).toEqual([
      "ACCOUNT_IMPORTED",
      "MFA_REQUIRED",
      "SUCCESS",
    ]);
  },
);

test.each([
  ["Ghost", "id,email,name,subscribed_to_emails\n1,ADDRESS,Mai,false"],
  ["Substack", "email,active_subscription,expiry,plan,email_disabled\nADDRESS,false,,other,true"],
  ["Mailchimp", "Email Address,First Name,MEMBER_RATING\nADDRESS,Mai,2"],
])("a member of a %s list gets in by a reset link", async (_, list) => {
  const reader = { email: newEmail(), password: "a new and long password" };
  await importContents(world.services, [list.replace("ADDRESS", reader.email)]);
  const browser = world.browser();
  expect(await signIn(browser, { ...reader, password: "" })).toEqual({ outcome: "INVALID_CREDENTIALS" });

  await requestLink(browser, { purpose: "reset", email: reader.email, returnTo: "/" });
  await runDueJobs(world.services);
  const [{ text }] = await world.mailTo(await accountOf(reader.email));
  await resetPassword(browser, text.match(/token=([\w.-]+)/)[1], reader.password);
  expect(await signIn(browser, reader)).toMatchObject({ outcome: "SUCCESS" });
});

test.each([
  { algorithm: "sha256", digits: 8, period: 60 },
  { algorithm: "sha512", digits: 7, period: 15 },
])("an app of $algorithm, $digits digits and $period seconds works, and each code once", async (style) => {
  const otp = keycloak.otp({ ...style, algorithm: `Hmac${style.algorithm.toUpperCase()}` });
  const reader = await imported((email) => [[keycloak.user(email, keycloak.password, otp)]]);
  const [browser, other] = [await world.partial(reader), await world.partial(reader)];
  const code = oldAppCode(world.now(), style);
  expect(await answer(browser, code.slice(-6))).toEqual({
    outcome: "INVALID_FORMAT",
    expected: "longerCode",
  });
  expect(await answer(browser, code)).toMatchObject({ outcome: "SUCCESS" });
  expect(await answer(browser, code), "a second press").toMatchObject({ outcome: "SUCCESS" });
  expect(await answer(other, code)).toMatchObject({ outcome: "REPLAYED_CODE" });
});

test.each([
  ["with a factor", OLD_SECRET, "/account/security/first-codes?returnTo=%2Farticles%2Ftides"],
  ["without one", "", "/articles/tides"],
])("only the first sign-in of a reader %s is special", async (_, secret, firstLanding) => {
  const reader = await withHash(OLD_HASHES.bcrypt, secret);
  async function fromNewBrowser() {
    world.advance(30);
    const browser = world.browser();
    const first = await signIn(browser, { ...reader, returnTo: "/articles/tides" });
    return secret ? answer(browser, oldAppCode(world.now())) : first;
  }
  const mail = async () => world.mailTo(await accountOf(reader.email));

  // Whoever has the password and no code does not use the first sign-in up.
  if (secret) await world.partial(reader);
  expect(await fromNewBrowser()).toMatchObject({ outcome: "SUCCESS", redirectTo: firstLanding });
  expect(await mail()).toEqual([]);
  expect(await fromNewBrowser()).toMatchObject({ outcome: "SUCCESS", redirectTo: "/articles/tides" });
  expect(await mail()).toMatchObject([{ subject: expect.stringMatching(/new/i) }]);
});

test.each(Object.keys(OLD_HASHES))("a hash of kind %s is checked, then replaced by ours", async (kind) => {
  const reader = await withHash(OLD_HASHES[kind]);
  const { passwordHash: old } = await accountOf(reader.email);
  expect(await matchesPassword(world.browser(), old, OLD_PASSWORD)).toBe(true);
  expect(await signIn(world.browser(), { ...reader, password: "Tet's" })).toEqual({
    outcome: "INVALID_CREDENTIALS",
  });
  expect(await accountOf(reader.email)).toMatchObject({ passwordHash: old });

  expect(await signIn(world.browser(), reader)).toMatchObject({ outcome: "SUCCESS" });
  const { passwordHash } = await accountOf(reader.email);
  expect(passwordHash).toMatch(/^\$argon2id\$v=19\$m=19456,/);
  expect(await matchesPassword(world.browser(), passwordHash, OLD_PASSWORD.normalize("NFD"))).toBe(true);
});

test("a stray space that WordPress forgave does not become part of the password", async () => {
  const reader = await withHash(OLD_HASHES.wordPress);
  expect(await signIn(world.browser(), { ...reader, password: `${OLD_PASSWORD} ` })).toMatchObject({
    outcome: "SUCCESS",
  });
  expect(await signIn(world.browser(), reader)).toMatchObject({ outcome: "SUCCESS" });
});

test("replacing the hash ends no other sign-in and no reset link, but a reset ends both", async () => {
  const reader = await withHash(OLD_HASHES.bcrypt);
  const before = await accountOf(reader.email);
  const link = async () =>
    (await issueLink(world.services, { purpose: "reset", email: reader.email, returnTo: "/" }, before)).match(
      /token=([^&]+)/,
    )[1];
  const tokens = [await link(), await link()];

  const results = await Promise.all([1, 2, 3].map(() => signIn(world.browser(), reader)));
  expect(results.map(({ outcome }) => outcome)).toEqual(["SUCCESS", "SUCCESS", "SUCCESS"]);
  const late = () => openSession(world.browser(), before, { via: "password", returnTo: "/" });
  expect(await late()).toMatchObject({ outcome: "SUCCESS" });

  expect(await resetPassword(world.browser(), tokens[0], "a new and long password")).toMatchObject({
    outcome: "DONE",
  });
  expect(await openLink(world.services, "reset", tokens[1])).toBeNull();
  expect(await late()).toEqual({ outcome: "INVALID_CREDENTIALS" });
});

test("every refusal is held for the slowest imported hash, for as long as that is in use", async () => {
  const before = await refusalHoldMs(world.services);
  const { email } = await withHash(`$2b$14$${"a".repeat(53)}`);
  const hold = await refusalHoldMs(world.services);
  expect(hold).toBeGreaterThan(2000);

  const guess = (reader) => signIn(world.browser(), { email: reader.email, password: "a guess" });
  const readers = [{ email: newEmail() }, await world.account(), await withHash(OLD_HASHES.phpass)];
  // With the clock stopped, what is left is the deadline that each answer is held to.
  const clock = vi.spyOn(performance, "now").mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  for (const reader of readers) {
    pauses.length = 0;
    await guess(reader);
    await Promise.all([guess(reader), guess(reader), guess(reader)]);
    const deadlines = pauses.filter((ms) => ms >= hold).toSorted((a, b) => a - b);
    expect(deadlines).toEqual([1, 1, 2, 3].map((inRow) => inRow * (hold + 100)));
  }

  await world.services.db.account.update({ where: { email }, data: { passwordHash: null } });
  expect(await refusalHoldMs(world.services)).toBeLessThan(Math.max(before, 300) + 1);
});
