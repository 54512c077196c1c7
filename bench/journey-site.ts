import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { totpCode } from "#lib/mfa/factors/totp";
import { createLocator } from "#lib/mfa/risk/locator";
import type { Services } from "#lib/model/context";
import { loadConfig } from "#lib/platform/config";
import { connectDatabase } from "#lib/platform/database/client";
import { createDatabaseWatch } from "#lib/platform/database/watch";
import { randomToken } from "#lib/platform/keys";
import { slowHash } from "#lib/platform/slow-hash";
import { loadKeys } from "#lib/platform/stored-keys";
import { openBrowser } from "./browser.ts";
import { startMailSink } from "./mail-sink.ts";
import { PASSWORD } from "./presspass.ts";
import { seedReaders, type Reader } from "./readers.ts";
import { openStage } from "./stage.ts";

export type JourneySite = Awaited<ReturnType<typeof startJourneySite>>;

const ARTICLE = "/articles/where-the-repair-budget-went";
const NOTICES_WITHIN_MS = 60_000;

/** A built checkout of any release, with its own launcher's settings, its own PostgreSQL and a mail server. */
export async function startJourneySite(cleanUp: AsyncDisposableStack, checkout: string) {
  const stage = await openStage(cleanUp);
  const mail = cleanUp.adopt(await startMailSink(), ({ close }) => close());
  const DATABASE_URL = await stage.createDatabase("journey");
  const launcher: typeof import("../bin/launch.mjs") = await import(path.join(checkout, "bin/launch.mjs"));
  const settings = {
    DATABASE_URL,
    SECRET_KEYS: randomToken(),
    TRUSTED_PROXIES: "127.0.0.1",
    SMTP_URL: mail.url,
  };
  const server = await stage.serve(
    [...launcher.SERVER_FLAGS, "cli/main.ts", "start"],
    () => ({ ...launcher.SERVER_ENV, ...settings }),
    checkout,
  );

  // Only what seeding needs. Opening a whole runtime would migrate another release's database to this one's.
  const db = connectDatabase(DATABASE_URL, createDatabaseWatch(DATABASE_URL), 1);
  cleanUp.defer(() => db.$disconnect());
  const config = loadConfig(server.env);
  const keys = await loadKeys(db, config);
  const services = { config, db, keys, now: Date.now, locate: createLocator(config) } as Services;
  const passwordHash = await slowHash(PASSWORD);
  let completed = 0;

  return {
    ...server,
    databaseCpuMs: stage.databaseCpuMs,
    seed: (count: number) => seedReaders(services, count, { passwordHash }),

    /** From a link to a subscribers' article, on a new device, to reading it. */
    async travel({ account, ctx, totpSecret }: Reader): Promise<void> {
      const browser = openBrowser(server.origin, ctx.visitor.ip ?? "");
      await browser.visit(ARTICLE);
      await browser.submit({ email: account.email, password: PASSWORD });
      await browser.submit({ code: totpCode(totpSecret, Date.now()) });
      completed++;
      browser.expect("Verification successful.");
      await browser.visit(ARTICLE);
      browser.expect("<article");
    },

    /** A new device earns its owner a mail, which is part of the journey's cost. */
    async noticesSent(): Promise<void> {
      for (const deadline = Date.now() + NOTICES_WITHIN_MS; mail.received() < completed; await pause(50)) {
        if (Date.now() > deadline) throw new Error(`${mail.received()} of ${completed} notices arrived`);
      }
    },

    async signInPageKb(): Promise<number> {
      const browser = openBrowser(server.origin, "192.0.2.1");
      await browser.visit("/sign-in");
      return Math.round(browser.bytes() / 100) / 10;
    },
  };
}
