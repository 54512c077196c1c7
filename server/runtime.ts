import type { DestinationStream } from "pino";
import { installWording } from "#lib/i18n/wording";
import { createLocator } from "#lib/mfa/risk/locator";
import { NO_HOSTED_PAPER } from "#lib/model/hosted-paper";
import type { Runtime } from "#lib/model/runtime";
import { SAMPLE_PAPER, withoutSampleArticles } from "#lib/paper/sample-paper";
import type { Config } from "#lib/platform/config";
import { connectDatabase, type Database } from "#lib/platform/database/client";
import { refuseTransactionPooling } from "#lib/platform/database/connection";
import { holdEmbeddedDatabase } from "#lib/platform/database/embedded";
import { migrate, readMigrations } from "#lib/platform/database/migrate";
import { createDatabaseWatch } from "#lib/platform/database/watch";
import { coresForHashes, createHashQueue } from "#lib/platform/hash-queue";
import { createLogger } from "#lib/platform/logger";
import { createMetrics } from "#lib/platform/metrics";
import { loadKeys } from "#lib/platform/stored-keys";
import type { Clock } from "#lib/platform/time";
import { inTurn } from "#lib/platform/turns";
import { loadTheme } from "#lib/theme/theme";
import { createSenders } from "./senders.ts";

const SCHEMA_POOL_SIZE = 4;

export interface RuntimeOptions {
  now?: Clock;
  logTo?: DestinationStream;
  /** False for a command, which only queues jobs. It then need not load their handlers, which are most of the product. */
  runsJobs?: boolean;
}

/** Reaches the database, migrates it and builds the services. */
export async function openRuntime(config: Config, options: RuntimeOptions = {}): Promise<Runtime> {
  const { now = Date.now, logTo, runsJobs = true } = options;
  const theme = await loadTheme(config);
  installWording(theme.wording);
  if (config.DATABASE_URL) await refuseTransactionPooling(config.DATABASE_URL);
  const server = config.DATABASE_URL
    ? { url: config.DATABASE_URL, release: async () => {} }
    : await holdEmbeddedDatabase(config.DATA_DIR);
  const watch = createDatabaseWatch(server.url);
  const db = connectDatabase(server.url, watch, config.DATABASE_POOL_SIZE);
  const schemas = new Map<string, Database>();
  const openSchema = (name: string) =>
    inTurn(`schema:${name}`, async () => {
      if (!schemas.has(name)) await migrate(server.url, name);
      const opened = schemas.get(name) ?? connectDatabase(server.url, watch, SCHEMA_POOL_SIZE, name);
      schemas.set(name, opened);
      return opened;
    });
  const close = async () => {
    await Promise.all([db, ...schemas.values()].map((each) => each.$disconnect()));
    await server.release();
  };
  try {
    const migrations = config.mode === "local" ? readMigrations() : withoutSampleArticles(readMigrations());
    await migrate(server.url, "public", migrations);
    const keys = await loadKeys(db, config);
    const core = { config, db, keys, now, log: createLogger(config, logTo), metrics: createMetrics() };
    const services = {
      ...core,
      theme,
      hashQueue: createHashQueue(coresForHashes(), config.HASH_QUEUE_PER_CORE),
      paper: config.PAPER_URL ? NO_HOSTED_PAPER : SAMPLE_PAPER,
      locate: createLocator(config),
      senders: createSenders(core),
      jobHandlers: runsJobs ? (await import("./job-handlers.ts")).JOB_HANDLERS : {},
    };
    return { services, databaseUrl: server.url, watch, openSchema, close };
  } catch (error) {
    await close();
    throw error;
  }
}
