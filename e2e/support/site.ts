import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "@playwright/test";
import { eventsOf } from "#lib/audit/history";
import { totpCode } from "#lib/mfa/factors/totp";
import { loadConfig } from "#lib/platform/config";
import { freePort } from "#lib/platform/ports";
import { SERVER_ENV, SERVER_FLAGS } from "../../bin/launch.mjs";
import { openRuntime } from "../../server/runtime.ts";
import { makeAccount, wrongCodeFor } from "../../tests/support/accounts.ts";
import { COMPILE_CACHE } from "../../tests/support/compile-cache.ts";
import { startMailServer } from "../../tests/support/mail-server.ts";
import { createMigratedDatabase } from "../../tests/support/postgres.ts";
import { startPushService } from "../../tests/support/push-service.ts";
import { startTwilio } from "../../tests/support/twilio.ts";

/**
 * The production build with its own database, SMTP server and stand-ins. With `DATABASE_URL: ""`, or outside
 * a test run, it starts an embedded PostgreSQL, which takes longer but brings the demo accounts.
 */
export async function startTestSite(settings = {}) {
  const [mail, sms, push] = await Promise.all([startMailServer(), startTwilio(), startPushService()]);
  const env = {
    PORT: String(await freePort()),
    DATA_DIR: mkdtempSync(path.join(tmpdir(), "presspass-e2e-")),
    DATABASE_URL:
      settings.DATABASE_URL ?? (process.env.TEST_POSTGRES_URL ? await createMigratedDatabase() : ""),
    // Lets a test stand somewhere else by sending X-Forwarded-For.
    TRUSTED_PROXIES: "127.0.0.1,::1",
    SMTP_URL: mail.url,
    ...sms.env,
    ...push.env,
    ...settings,
  };
  const output = [];
  const cookieFile = path.join(env.DATA_DIR, "issued-cookies");
  writeFileSync(cookieFile, "");
  const server = fork(path.join(import.meta.dirname, "site-process.ts"), [cookieFile], {
    env: {
      ...SERVER_ENV,
      PATH: process.env.PATH,
      ...COMPILE_CACHE,
      ...env,
    },
    execArgv: SERVER_FLAGS,
    silent: true,
  });
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => output.push(chunk));
  const log = () => Buffer.concat(output).toString();
  const exited = once(server, "exit");
  await Promise.race([once(server, "message"), exited.then(() => Promise.reject(new Error(log())))]);

  let offset = 0;
  const now = () => Date.now() + offset;
  const runtime = await openRuntime(loadConfig({ ...env, LOG_LEVEL: "silent" }), { now, runsJobs: false });
  const { services } = runtime;

  const site = {
    url: services.config.APP_URL,
    env,
    runtime,
    services,
    mail,
    sms,
    push,
    log,
    now,
    /** Whatever is added here must be in neither the log nor the database when the worker ends. */
    secrets: new Set(),
    accounts: [],
    authenticatorCodes: new Set(),
    /** As [name, value]. */
    issuedCookies: () =>
      [...readFileSync(cookieFile, "utf8").matchAll(/presspass_(.+?)=(.+)/g)].map((match) => match.slice(1)),

    async advance(seconds) {
      offset += seconds * 1000;
      server.send({ offset });
      await once(server, "message");
    },
    async account(options) {
      const account = await makeAccount(services, options);
      site.accounts.push(account);
      return account;
    },
    code(account, offsetSeconds = 0) {
      const code = totpCode(account.totpSecret, now() + offsetSeconds * 1000);
      site.authenticatorCodes.add(code);
      return code;
    },
    /** A code that has not been used: the clock moves on to the next one. */
    async freshCode(account) {
      await site.advance(30);
      return site.code(account);
    },
    wrongCode: (account) => wrongCodeFor((seconds) => site.code(account, seconds)),
    events: (account) => eventsOf(services.db, account.id),
    outcomes: async (account) => (await site.events(account)).map(({ outcome }) => outcome),

    /** Waits for the `count`th mail to this address whose subject matches. */
    async mailTo({ email }, subject, count = 1) {
      const matching = () => mail.messages.filter((each) => each.to === email && subject.test(each.subject));
      await expect.poll(() => matching().length, { intervals: [25] }).toBeGreaterThanOrEqual(count);
      return matching()[count - 1];
    },
    async stop() {
      await runtime.close();
      if (server.connected) server.disconnect();
      await exited;
      await Promise.all([mail.close(), sms.close(), push.close()]);
      rmSync(env.DATA_DIR, { recursive: true, force: true });
    },
  };
  return site;
}
