import { execFileSync } from "node:child_process";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { createLocator } from "#lib/mfa/risk/locator";
import type { Services } from "#lib/model/context";
import { loadConfig } from "#lib/platform/config";
import { connectDatabase } from "#lib/platform/database/client";
import { createDatabaseWatch } from "#lib/platform/database/watch";
import { randomToken } from "#lib/platform/keys";
import { loadKeys } from "#lib/platform/stored-keys";
import { startMailSink } from "./mail-sink.ts";
import { otherSite, REDIRECT_URI } from "./other-site.ts";
import { openStage } from "./stage.ts";

export type Release = Awaited<ReturnType<typeof startRelease>>;

/** A built checkout of any release, with its own launcher's settings, its own PostgreSQL and a mail server. */
export async function startRelease(cleanUp: AsyncDisposableStack, checkout: string, settings = {}) {
  const stage = await openStage(cleanUp);
  const mail = cleanUp.adopt(await startMailSink(), ({ close }) => close());
  const DATABASE_URL = await stage.createDatabase("journey");
  const launcher: typeof import("../bin/launch.mjs") = await import(path.join(checkout, "bin/launch.mjs"));
  const command = [...launcher.SERVER_FLAGS, "cli/main.ts"];
  const env = {
    ...launcher.SERVER_ENV,
    DATABASE_URL,
    SECRET_KEYS: randomToken(),
    TRUSTED_PROXIES: "127.0.0.1",
    SMTP_URL: mail.url,
    ...settings,
  };
  const server = await stage.serve([...command, "start"], () => env, checkout);

  // Only what seeding needs. Opening a whole runtime would migrate another release's database to this one's.
  const db = connectDatabase(DATABASE_URL, createDatabaseWatch(DATABASE_URL), 1);
  cleanUp.defer(() => db.$disconnect());
  const config = loadConfig(server.env);
  const keys = await loadKeys(db, config);
  const services = { config, db, keys, now: Date.now, locate: createLocator(config) } as Services;

  /** Registers a site by the release's own command. */
  function connectSite() {
    const args = ["client", "create", "--name", "Archive", "--redirect-uri", REDIRECT_URI, "--json"];
    const options = {
      cwd: checkout,
      env: { ...server.env, NODE_ENV: "production" },
      encoding: "utf8",
    } as const;
    const { clientId, clientSecret, issuer } = JSON.parse(
      execFileSync(process.execPath, [...command, ...args], options),
    );
    const endpoints = { authorizationUrl: `${issuer}/auth`, tokenUrl: `${issuer}/token` };
    return otherSite({ clientId, clientSecret, scope: "openid email", ...endpoints });
  }

  async function jobsDone(): Promise<void> {
    // Earlier releases move a job on to another table while they run it, so the mail must have stopped too.
    const due = () => db.pendingJob.count({ where: { runAt: { lt: new Date(Date.now() + 2 * 60_000) } } });
    for (let [seen, looks] = [-1, 0]; seen < mail.received() || (await due()) > 0; await pause(600)) {
      if (++looks > 100) throw new Error("The site's jobs have not finished in a minute");
      seen = mail.received();
    }
  }

  return { ...server, services, mail, connectSite, jobsDone, databaseCpuMs: stage.databaseCpuMs };
}
