// Run once for each release. Every secret in a dump is made here, and guards nothing.
import { generateKeyPairSync, randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { format, resolveConfig } from "prettier";
import { changeAccount } from "#lib/accounts/change";
import { insertFactor } from "#lib/accounts/factors";
import { issueAccount } from "#lib/admin/issue-account";
import { vapidKeys } from "#lib/delivery/push-services";
import { subscribePhone } from "#lib/enrolment/approver";
import { beginPairing, claimPairing, confirmPairing, pairingOf } from "#lib/enrolment/pairing";
import { totpCode } from "#lib/mfa/factors/totp";
import { verify } from "#lib/mfa/pipeline/verify";
import { memoryJar } from "#lib/model/context";
import { loadConfig } from "#lib/platform/config";
import { randomToken } from "#lib/platform/keys";
import { DAY } from "#lib/platform/time";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { pruneAudit } from "#lib/upkeep/prune-audit";
import manifest from "../../package.json" with { type: "json" };
import { openRuntime } from "../../server/runtime.ts";
import { PHONE, USER_AGENTS } from "../support/accounts.ts";
import { softwareKey } from "../support/security-key.ts";
import { dumpDatabase } from "./dump.ts";
import { storeOtherAccounts, storeSite } from "./neighbours.ts";

/** The day before the tests' clock starts. */
const MADE_AT = Date.UTC(2029, 11, 31);

const settings = { SECRET_KEYS: randomToken() };
const config = loadConfig({
  ...settings,
  DATA_DIR: mkdtempSync(path.join(tmpdir(), "presspass-dump-")),
  LOG_LEVEL: "silent",
});
let now = MADE_AT - (config.AUDIT_RETENTION_DAYS + 1) * DAY;
const runtime = await openRuntime(config, { now: () => now });
const { services, databaseUrl, close } = runtime;

function newBrowser() {
  const jar = new Map();
  const visitor = { ip: "10.0.0.1", userAgent: USER_AGENTS.chrome, locale: "en" };
  return { ...services, visitor, cookies: memoryJar(jar), jar };
}

async function enrolKey(browser, { id: accountId }) {
  const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const id = randomBytes(32);
  await enrol(browser, accountId, await softwareKey(config, { id, privateKey, counts: false }).factor());
  return { id: id.toString("base64url"), privateKey: privateKey.export({ format: "jwk" }) };
}

const enrol = (browser, accountId, factor) =>
  changeAccount(browser, accountId, (change) => insertFactor(browser, change, { data: {}, ...factor }));

async function pairPhone(browser) {
  const phone = newBrowser();
  const keys = { p256dh: randomBytes(65).toString("base64url"), auth: randomBytes(16).toString("base64url") };
  const subscription = { endpoint: `https://${config.PUSH_SERVICES[0]}/never-called`, keys };
  await beginPairing(browser, await currentVisit(browser));
  await claimPairing(phone, pairingOf(browser, await currentVisit(browser)).token);
  await confirmPairing(browser, await currentVisit(browser));
  await subscribePhone(phone, subscription);
  return { cookies: [...phone.jar], subscription, vapidKey: vapidKeys(services.keys).publicKey };
}

try {
  const browser = newBrowser();
  const account = await issueAccount(browser, {
    email: "reader@example.com",
    role: "reader",
    withTotp: true,
  });
  now = MADE_AT;
  const others = await storeOtherAccounts(services, newBrowser);
  await signIn(browser, account);
  await verify(browser, { factorType: "TOTP", answer: totpCode(account.totpSecret, now) });
  const phone = await pairPhone(browser);
  const key = await enrolKey(browser, account);
  await enrol(browser, account.id, { type: "SMS", secret: PHONE });
  await enrol(browser, account.id, { type: "EMAIL" });

  const trusted = newBrowser();
  await signIn(trusted, account);
  await verify(trusted, { factorType: "RECOVERY_CODE", answer: account.recoveryCodes[0] });
  await signIn(trusted, account);
  now += 60_000;
  await verify(trusted, {
    factorType: "TOTP",
    answer: totpCode(account.totpSecret, now),
    rememberDevice: true,
  });
  const site = await storeSite(runtime, trusted);
  await pruneAudit(browser);

  const held = { account, key, phone, cookies: [...trusted.jar], others, site };
  const dump = JSON.stringify({ settings, held, database: await dumpDatabase(databaseUrl) });
  const filepath = path.join(import.meta.dirname, `dump-${manifest.version}.json`);
  writeFileSync(filepath, await format(dump, { ...(await resolveConfig(filepath)), filepath }));
  console.log(`Wrote ${path.relative(".", filepath)}.`);
} finally {
  await close();
  rmSync(config.DATA_DIR, { recursive: true });
}
