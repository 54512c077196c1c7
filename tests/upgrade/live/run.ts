// `npm run test:upgrade -- FOLDER`, where FOLDER is a checkout of the release before this one. Two of its instances
// serve readers on loopback, and are replaced by this checkout one at a time, as docs/running/upgrading.md says.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { promisify } from "node:util";
import { randomToken } from "#lib/platform/keys";
import { freePort } from "#lib/platform/ports";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import { openBrowser } from "../../../bench/browser.ts";
import { send } from "../../../bench/load.ts";
import { otherSite, REDIRECT_URI } from "../../../bench/other-site.ts";
import { step } from "../../../bin/set-up.mjs";
import { buildSite } from "../../../scripts/tasks.ts";
import { startInstance } from "../../deployment/instance.ts";
import { startMailServer } from "../../support/mail-server.ts";
import { startThrowAwayPostgres } from "../../support/postgres.ts";
import { startBalancer } from "./balancer.ts";
import { HELD, RECOVERY_WAIT_SECONDS } from "./held.ts";

const READERS_AT_ONCE = 4;
const SECONDS_A_STAGE = 8;
const MOST_VISITS = 20_000;

const earlier = path.resolve(process.argv[2] ?? "/nowhere");
if (!existsSync(path.join(earlier, "bin/presspass.mjs"))) {
  console.error(
    "Usage: npm run test:upgrade -- FOLDER, where FOLDER is a checkout of the release before this one",
  );
  process.exit(2);
}
buildSite();
step(process.execPath, ["bin/presspass.mjs", "build"], { cwd: earlier });

async function openLiveSite(cleanUp) {
  const database = cleanUp.adopt(await startThrowAwayPostgres(), ({ stop }) => stop());
  const mail = cleanUp.adopt(await startMailServer(), ({ close }) => close());
  const balancer = cleanUp.adopt(await startBalancer(), ({ close }) => close());
  const { origin } = balancer;
  const env = { APP_URL: origin, DATABASE_URL: database.url, SECRET_KEYS: randomToken(), SMTP_URL: mail.url };
  const lines = [];
  let accounts = 0;

  async function command(checkout, words) {
    const args = ["cli/main.ts", ...words.split(" ")];
    const options = { cwd: checkout, env: { ...env, PATH: process.env.PATH } };
    return (await promisify(execFile)(process.execPath, args, options)).stdout;
  }
  async function start(checkout, settings) {
    const instance = await startInstance(
      { ...env, ...settings, PORT: String(await freePort()) },
      lines,
      checkout,
    );
    cleanUp.defer(() => instance.stop());
    balancer.add(instance.port);
    return () => balancer.remove(instance.port).then(() => instance.stop());
  }
  const newAccount = async (flags = "") =>
    JSON.parse(await command(earlier, `user create --email reader${++accounts}@example.com --json${flags}`));

  async function withPassword(existing) {
    const account = existing ?? (await newAccount(" --with-totp"));
    const browser = openBrowser(origin, "127.0.0.1");
    await browser.visit("/sign-in");
    await browser.submit({ password: account.password, email: account.email });
    // A backup code goes in the app's field too, and does not have to wait for the next 30 seconds.
    return { account, browser, giveCode: () => browser.submit({ code: account.recoveryCodes.pop() }) };
  }
  async function signedIn() {
    const reader = await withPassword();
    await reader.giveCode();
    return reader;
  }
  async function mailedLink(email, page) {
    for (let looks = 0; looks < 1000; looks++, await pause(100)) {
      const found = mail.messages.findLast(({ to, text }) => to === email && text.includes(origin + page));
      if (found) return found.text.split(/\s/).find((word) => word.startsWith(origin + page));
    }
    throw new Error(`No mail with a link to ${page} arrived`);
  }
  return { origin, mail, lines, command, start, newAccount, withPassword, signedIn, mailedLink };
}

async function connectSite(live) {
  const registration = await live.command(
    earlier,
    `client create --name Archive --redirect-uri ${REDIRECT_URI} --json`,
  );
  const { issuer, ...credentials } = JSON.parse(registration);
  return otherSite({
    ...credentials,
    scope: "openid",
    authorizationUrl: `${issuer}/auth`,
    tokenUrl: `${issuer}/token`,
  });
}

/** Readers sign in, enter the site, have their tokens refreshed and sign out, and never try anything twice. */
function startLoad({ origin, site }, accounts) {
  const load = { visits: 0, failures: [], isRunning: true };
  const post = (route, body, cookie = "") =>
    send({
      url: `${origin}/api/auth/${route}`,
      headers: { origin, cookie, "content-type": "application/json" },
      body: JSON.stringify(body),
      isRight: ({ status }) => status === 200,
    });
  async function visit({ email, password }) {
    const { cookies } = await post("sign-in", { email, password });
    const cookie = cookies.map((line) => line.split(";")[0]).join("; ");
    let token = await site.enter({ cookie });
    for (let refreshes = 0; refreshes < 3; refreshes++) token = await site.refresh(token);
    await post("sign-out", {}, cookie);
  }
  const readers = accounts.map(async (account) => {
    while (load.isRunning && load.visits++ < MOST_VISITS) {
      await visit(account).catch(({ message }) => load.failures.push(message));
    }
  });
  return Object.assign(load, { stop: () => ((load.isRunning = false), Promise.all(readers)) });
}

async function upgrade() {
  await using cleanUp = new AsyncDisposableStack();
  const live = await openLiveSite(cleanUp);
  const shortWait = { MFA_RECOVERY_WAIT_SECONDS: String(RECOVERY_WAIT_SECONDS) };
  const stops = [await live.start(earlier, shortWait), await live.start(earlier, shortWait)];
  live.site = await connectSite(live);
  const accounts = await Array.fromAsync({ length: READERS_AT_ONCE }, () => live.newAccount());
  const checks = await Array.fromAsync(Object.entries(HELD), async ([name, begin]) => [
    name,
    await begin(live),
  ]);

  const load = cleanUp.adopt(startLoad(live, accounts), ({ stop }) => stop());
  for (const [index, stop] of stops.entries()) {
    await pause(SECONDS_A_STAGE * 1000);
    console.log(`Replacing instance ${index + 1}, after ${load.visits} visits`);
    await stop();
    await live.start(PROJECT_ROOT);
  }
  await pause(SECONDS_A_STAGE * 1000);
  await load.stop();

  // The mail server comes back first, since the other checks cause mail.
  for (const [name, check] of checks.toReversed()) {
    await check();
    console.log(`Held: ${name}`);
  }
  await live.command(PROJECT_ROOT, "audit verify");
  assert.deepEqual(live.lines.filter((line) => /"level":[56]0|ERROR|FATAL/.test(line)).slice(0, 5), []);
  assert.deepEqual(load.failures.slice(0, 5), [], `${load.failures.length} of ${load.visits} visits failed`);
  console.log(`None of ${load.visits} visits failed, no error was logged, and the audit log is intact.`);
}

await upgrade().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
process.exit();
