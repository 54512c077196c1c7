import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { appendFileSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { openClient } from "#lib/platform/database/connection";
import { holdEmbeddedDatabase } from "#lib/platform/database/embedded";
import { migrate } from "#lib/platform/database/migrate";
import { createCluster } from "#lib/platform/database/postgres-cluster";

const TEMPLATE = "migrated";

/** The data is thrown away after the run, so nothing needs to wait for the disk. All workers share the server. */
const TEST_RUN_SETTINGS = [
  "fsync = off",
  "synchronous_commit = off",
  "full_page_writes = off",
  "autovacuum = off",
  "max_connections = 300",
];

// Waits until its input closes, which happens however the parent process ends.
const CLEAN_UP = 'read _; cd "$0" && kill -QUIT "$(head -1 postgres/postmaster.pid)"; sleep 1; rm -rf "$0"';

/** A PostgreSQL in a temporary folder. If this process crashes or is killed, both are still removed. */
export async function startThrowAwayPostgres(settings = []) {
  const folder = mkdtempSync(path.join(tmpdir(), "presspass-tests-"));
  const cleaner = spawn("sh", ["-c", CLEAN_UP, folder], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  cleaner.unref();
  cleaner.stdin.unref();
  await createCluster(folder);
  appendFileSync(path.join(folder, "postgres/postgresql.conf"), settings.join("\n"));
  const { url, release } = await holdEmbeddedDatabase(folder);
  async function stop() {
    await release();
    // Deleting a whole run's databases takes seconds, and nothing needs to wait for it.
    cleaner.stdin.end();
  }
  return { url, folder, stop };
}

/**
 * The global set-up of both Vitest and Playwright: one real PostgreSQL for the whole run. The migrations
 * are applied once, to a template, and each test file or site gets a copy.
 */
export default async function startTestPostgres() {
  const server = await startThrowAwayPostgres(TEST_RUN_SETTINGS);
  try {
    process.env.TEST_POSTGRES_URL = server.url;
    await migrate(await createDatabase({ name: TEMPLATE }));
  } catch (error) {
    await server.stop();
    throw error;
  }
  return server.stop;
}

/** Makes a database in the run's PostgreSQL and returns its URL. It is empty unless a template is named. */
export async function createDatabase({
  name = `test_${randomUUID().replaceAll("-", "")}`,
  template = "template1",
} = {}) {
  const url = new URL(process.env.TEST_POSTGRES_URL);
  await using client = await openClient(url.href);
  await client.query(`CREATE DATABASE ${name} TEMPLATE ${template} STRATEGY file_copy`);
  url.pathname = name;
  return url.href;
}

export const createMigratedDatabase = () => createDatabase({ template: TEMPLATE });
