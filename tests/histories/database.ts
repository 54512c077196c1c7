import { openClient } from "#lib/platform/database/connection";

const FAILING_COMMITS = `
  CREATE SCHEMA fault;
  CREATE TABLE fault.armed ();
  CREATE FUNCTION fault.refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    IF EXISTS (SELECT FROM fault.armed) THEN RAISE 'This commit fails'; END IF;
    RETURN NULL;
  END $$;
  CREATE CONSTRAINT TRIGGER refuse AFTER INSERT ON audit_events INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION fault.refuse();`;

const rowsOf = (columns, table) =>
  `(SELECT coalesce(json_agg(t), '[]') FROM (SELECT ${columns} FROM ${table}) t)`;

// The model sees the account through these facts, which no rule of the product has touched. There is only one account.
const FACTS = `
  SELECT email, "passwordHash", role::text, "suspendedAt" IS NOT NULL AS "isSuspended",
    CASE WHEN recovery ? 'readyAt' AND (recovery ->> 'lapsesAt')::bigint > $1 THEN recovery ->> 'id' END
      AS "waitingRecovery",
    (SELECT count(*)::int FROM identities) AS identities,
    ${rowsOf("id, type, status", 'factors ORDER BY "createdAt"')} AS factors,
    ${rowsOf('id, "createdAt", "lastSeenAt"', "sessions")} AS sessions,
    ${rowsOf('id, "sessionId"', "client_sessions")} AS sites,
    ${rowsOf("id", "trusted_devices")} AS trusted,
    ${rowsOf('"tokenHash" AS id', "links")} AS links,
    EXISTS (SELECT FROM pending_jobs WHERE "runAt" <= to_timestamp($1::float8 / 1000)) AS "hasDueJobs"
  FROM accounts`;

const textOf = (table) => `(SELECT array_agg(t)::text FROM ${table} t)`;

// Most tables are as they were saved. Writing them again would only leave dead rows for later queries to step over.
const refill = (table, index) => `
  IF ${textOf(table)} IS DISTINCT FROM saved[${index + 1}] THEN
    DELETE FROM ${table};
    INSERT INTO ${table} OVERRIDING SYSTEM VALUE SELECT * FROM unnest(saved[${index + 1}]::${table}[]);
  END IF;`;

/** Direct access to a migrated database: it saves all rows, puts them back, and makes audited changes fail to commit. */
export async function controlDatabase(url) {
  const client = await openClient(url);
  const { rows } = await client.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
  const tables = rows.map(({ tablename }) => `"${tablename}"`).filter((name) => !name.includes("migrations"));
  await client.query(`
    ${FAILING_COMMITS}
    CREATE FUNCTION fault.restore(saved text[]) RETURNS void LANGUAGE plpgsql AS $$ BEGIN
      ${tables.map(refill).join("\n")}
    END $$;
    SET session_replication_role = replica`);
  const saving = { name: "save", text: `SELECT ${tables.map(textOf).join()}`, rowMode: "array" };

  return {
    facts: async (now) => (await client.query({ name: "facts", text: FACTS, values: [now] })).rows[0],
    save: async () => (await client.query(saving)).rows[0],
    restore: (saved) => client.query("SELECT fault.restore($1)", [saved]),
    failCommits: (fail) =>
      client.query(fail ? "INSERT INTO fault.armed DEFAULT VALUES" : "DELETE FROM fault.armed"),
    tidy: () => client.query(`VACUUM ${tables.join()}`),
    close: () => client.end(),
  };
}
