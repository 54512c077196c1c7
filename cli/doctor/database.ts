import type pg from "pg";
import type { Config } from "#lib/platform/config";
import { connectDatabase } from "#lib/platform/database/client";
import { openClient, refuseTransactionPooling, sessionSettings } from "#lib/platform/database/connection";
import { holdEmbeddedDatabase } from "#lib/platform/database/embedded";
import { pendingMigrations } from "#lib/platform/database/migrate";
import { createDatabaseWatch } from "#lib/platform/database/watch";
import { loadKeys } from "#lib/platform/stored-keys";
import { SECOND, type Clock } from "#lib/platform/time";
import { requireEveryKey } from "#lib/upkeep/key-rotation";
import { failed, ok, skipped, warning, type Finding } from "./finding.ts";

const CLOCK_SECONDS = { warning: 2, failed: 15 };

const STANDING = `
  SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
    current_setting('transaction_read_only')::boolean AS "isReadOnly",
    has_database_privilege(current_database(), 'CREATE') AND has_schema_privilege('public', 'CREATE') AS "mayCreate",
    to_regclass('stored_keys') IS NOT NULL AS "isInUse"`;

// A sample whose words an editor has changed has a text of its own.
const PUBLISHED_SAMPLES =
  "SELECT 1 FROM articles WHERE status = 'published' AND sample IS NOT NULL AND text IS NULL";

/** The checks that need the database, on one connection. They migrate nothing. */
export function databaseChecks(config: Config, now: Clock, closing: AsyncDisposableStack) {
  let reached: { url: string; client: pg.Client; isInUse: boolean; pending: number } | undefined;
  const unreached = skipped("It needs the database.");

  async function database(): Promise<Finding> {
    const url =
      config.DATABASE_URL ??
      closing.adopt(await holdEmbeddedDatabase(config.DATA_DIR), (held) => held.release()).url;
    await refuseTransactionPooling(url);
    const client = closing.use(await openClient(url));
    await client.query(sessionSettings());
    const { rows } = await client.query<{
      version: string;
      isReadOnly: boolean;
      mayCreate: boolean;
      isInUse: boolean;
    }>(STANDING);
    const { version, isReadOnly, mayCreate, isInUse = false } = rows[0] ?? {};
    if (isReadOnly) return failed("The database is read-only. Point DATABASE_URL at the primary.");
    if (!mayCreate)
      return failed("The user in DATABASE_URL cannot make tables and schemas. Make it the database's owner.");
    reached = { url, client, isInUse, pending: isInUse ? (await pendingMigrations(client)).length : 0 };
    const answers = `PostgreSQL ${version} answers.`;
    if (!isInUse) return ok(`${answers} The first start makes its tables.`);
    return ok(reached.pending ? `${answers} The next start migrates it.` : answers);
  }

  async function keys(): Promise<Finding> {
    if (!reached) return unreached;
    if (!reached.isInUse) return ok("Nothing is encrypted yet.");
    const db = closing.adopt(connectDatabase(reached.url, createDatabaseWatch(reached.url), 1), (each) =>
      each.$disconnect(),
    );
    const keys = await loadKeys(db, config);
    if (!reached.pending) await requireEveryKey({ config, db, keys });
    return ok("They open what the database holds.");
  }

  async function clock(): Promise<Finding> {
    if (!reached) return unreached;
    const asked = now();
    const { rows } = await reached.client.query<{ time: Date }>("SELECT clock_timestamp() AS time");
    const theirs = Number(rows[0]?.time);
    // The database read its clock at some moment between the question and the answer.
    const seconds = Math.round(Math.max(0, asked - theirs, theirs - now()) / SECOND);
    if (seconds < CLOCK_SECONDS.warning) return ok("It agrees with the database's.");
    const side = asked > theirs ? "ahead of" : "behind";
    return (seconds < CLOCK_SECONDS.failed ? warning : failed)(
      `It is ${seconds} seconds ${side} the database's, and authenticator codes go by it. Run NTP on both machines.`,
    );
  }

  async function samples(): Promise<Finding> {
    if (!reached) return unreached;
    if (config.PAPER_URL) return ok("PAPER_URL is set, so no sample paper is shown.");
    if (config.mode === "local") return ok("Local mode may show sample articles.");
    const published = reached.isInUse ? (await reached.client.query(PUBLISHED_SAMPLES)).rowCount : 0;
    if (!published) return ok("No sample article is published.");
    return warning(
      `Invented sample articles are published under your name (${published}). Withdraw them in /newsroom, or set PAPER_URL.`,
    );
  }

  return { database, keys, clock, samples };
}
