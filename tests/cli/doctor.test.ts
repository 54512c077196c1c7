import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { SMTPServer } from "smtp-server";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { openClient } from "#lib/platform/database/connection";
import { freePort } from "#lib/platform/ports";
import { examine } from "../../cli/doctor/command.ts";
import { readRecipient } from "../../cli/doctor/test-message.ts";
import { PHONE } from "../support/accounts.ts";
import { startWebhookReceiver } from "../support/billing.ts";
import { startIdentityProvider } from "../support/identity-provider.ts";
import { startMailServer } from "../support/mail-server.ts";
import { writeMmdb } from "../support/mmdb.ts";
import { startTwilio } from "../support/twilio.ts";
import { createDatabase, SECRET_KEY, useWorld } from "../support/world.ts";
import { COMPILE_CACHE } from "../support/compile-cache.ts";

const PASSWORD = "mail-password";
const standIns = await Promise.all([
  startMailServer({ password: PASSWORD }),
  startTwilio(),
  startIdentityProvider(),
  startWebhookReceiver(),
]);
const [smtp, twilio, provider, billing] = standIns;
provider.register("http://localhost:3000");
const folder = mkdtempSync(path.join(tmpdir(), "presspass-doctor-"));
const closed = `127.0.0.1:${await freePort()}`;
const world = useWorld();
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await Promise.all(standIns.map((standIn) => standIn.close()));
});

const own = () => ({ DATABASE_URL: world.runtime.databaseUrl, SECRET_KEYS: SECRET_KEY });
const smtpUrl = (password) => smtp.url.replace("//", `//paper:${password}@`);
const report = (changes, options) =>
  examine(
    { ...own(), SMTP_URL: smtpUrl(PASSWORD), ...twilio.env, ...provider.env, ...billing.env, ...changes },
    options,
  );
const notOk = (checks) => checks.filter(({ status }) => status !== "ok");

test("a sound site passes every check, and no mail or text is sent", async () => {
  const checks = await report();
  expect(checks.map(({ name }) => name).join()).toBe(
    "settings,database,keys,clock,samples,smtp,twilio,webhook,sso,theme,languages,locations",
  );
  expect(notOk(checks)).toEqual([]);
  expect([...smtp.messages, ...twilio.messages]).toEqual([]);
});

test.each([
  ["settings", { PORT: "many" }, /PORT must be a whole number/],
  ["settings", { OIDC_NAME: "Staff # optional" }, /comment has become part of OIDC_NAME/],
  ["database", { DATABASE_URL: `postgresql://paper:hidden@${closed}/paper` }, /ECONNREFUSED.*host and port/],
  ["keys", { SECRET_KEYS: "hidden".repeat(6) }, /not in SECRET_KEYS/],
  ["smtp", { SMTP_URL: smtpUrl("hidden") }, /refuses the log-in \(535\)/],
  ["smtp", { SMTP_URL: `smtp://${closed}` }, /ECONNREFUSED.*Check SMTP_URL/],
  ["twilio", { TWILIO_AUTH_TOKEN: "hidden" }, /refused \(HTTP_401_20003\)/],
  ["twilio", { TWILIO_BASE_URL: `http://${closed}` }, /ECONNREFUSED/],
  ["sso", { OIDC_CLIENT_SECRET: "hidden" }, /invalid_client/],
  ["sso", { OIDC_ISSUER: `${provider.url}/tenant` }, /calls itself/],
  ["sso", { OIDC_ISSUER: `${provider.url}/nothing` }, /HTTP 404/],
  ["locations", { GEO_DATABASE: writeMmdb(path.join(folder, "geo"), { country_code: "VN" }) }, /city file/],
])("%s alone fails under %j, in one line that holds no secret", async (name, changes, advice) => {
  const checks = await report(changes);
  const failures = checks.filter(({ status }) => status === "failed");
  expect(failures).toEqual([{ name, status: "failed", message: expect.stringMatching(advice) }]);
  expect(checks.map(({ message }) => message).join()).not.toMatch(/hidden|\n/);
});

test.each([
  [{ password: "wrong" }, /Check the user and password/],
  [{ pathname: "/nothing" }, /createdb/],
  [{ search: "sslmode=verify-full" }, /Switch TLS on/],
  [{ search: `sslrootcert=${folder}/nothing` }, /Check the files/],
])("a DATABASE_URL with %j is told how to mend it", async (change, advice) => {
  const DATABASE_URL = Object.assign(new URL(world.runtime.databaseUrl), change).href;
  const [, database] = await examine({ DATABASE_URL });
  expect(database).toEqual({ name: "database", status: "failed", message: expect.stringMatching(advice) });
});

test("a mail server whose certificate is refused is not blamed on its port", async () => {
  // Left to itself, the library serves a certificate that nobody trusts.
  const server = new SMTPServer({ secure: true }).on("error", () => {});
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  onTestFinished(() => server.close());
  const checks = await report({ SMTP_URL: `smtps://127.0.0.1:${server.server.address().port}` });
  expect(notOk(checks)).toMatchObject([
    { name: "smtp", message: expect.stringContaining("NODE_EXTRA_CA_CERTS") },
  ]);
});

test.each([
  [60, "failed", /seconds ahead of/],
  [-8, "warning", /seconds behind/],
])("a clock that is %i seconds off is %s", async (seconds, status, advice) => {
  const checks = await report({}, { now: () => Date.now() + seconds * 1000 });
  expect(notOk(checks)).toEqual([{ name: "clock", status, message: expect.stringMatching(advice) }]);
});

test("an empty database passes, and stays empty", async () => {
  const DATABASE_URL = await createDatabase();
  expect(notOk(await report({ DATABASE_URL }))).toEqual([]);
  await using client = await openClient(DATABASE_URL);
  expect((await client.query("SELECT FROM pg_tables WHERE schemaname = 'public'")).rowCount).toBe(0);
});

test("--send-to sends one mail or one text, and says why one was refused", async () => {
  const send = async (to) => (await report({}, { recipient: readRecipient(to) })).at(-1);
  expect([await send("Chief@example.com"), await send(PHONE)]).toMatchObject([
    { status: "ok" },
    { status: "ok" },
  ]);
  expect([...smtp.messages, ...twilio.messages].map(({ to }) => to)).toEqual(["chief@example.com", PHONE]);
  twilio.faults.push(null, [400, 21610]);
  expect(await send(PHONE)).toMatchObject({ status: "failed", message: expect.stringContaining("START") });
  expect(() => readRecipient("chief")).toThrow(/--send-to needs/);
});

test("the command prints JSON, skips what is not configured, and exits 1 on a failure", () => {
  const run = (env) =>
    spawnSync(process.execPath, ["cli/main.ts", "doctor", "--json"], {
      env: { ...COMPILE_CACHE, ...env },
      encoding: "utf8",
    });
  const [sound, broken] = [run(own()), run({ ...own(), APP_URL: "http://news.example.com" })];
  expect([sound.status, broken.status]).toEqual([0, 1]);
  expect(notOk(JSON.parse(sound.stdout).checks).map(({ name, status }) => `${name} ${status}`)).toEqual([
    "smtp skipped",
    "twilio skipped",
    "webhook skipped",
    "sso skipped",
  ]);
  expect(JSON.parse(broken.stdout)).toMatchObject({ ok: false, checks: [{ name: "settings" }] });
});
