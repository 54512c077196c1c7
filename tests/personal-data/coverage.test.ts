import { expect, test } from "vitest";
import { findProfile } from "#lib/accounts/profile";
import { READERS } from "#lib/personal-data/gather";
import { useWorld } from "../support/world.ts";

// Whoever adds a table, or a column of `accounts`, must say here or in READERS what becomes of it.

const world = useWorld();

const NOT_EXPORTED = {
  "holds nothing about a person": `_prisma_migrations api_keys articles chores clients event_tallies holder_tallies operator_events roll_total
    sandboxes spent_challenges stored_keys tally_progress`,
  "holds only what the export says elsewhere": "account_roll tallied_accounts",
  "is a secret, or sealed work on its way":
    "client_tokens long_requests form_receipts links outbox_messages pending_jobs",
  "can be read only by the browser that began it": "sign_in_flows",
  "counts under keyed hashes": "throttles",
  "holds keyed hashes that name no account": "departures",
  "is the simulator's": "scenes",
};

const WITHHELD_COLUMNS = "passwordHash stoppedPasswordHash version auditCount auditHead auditAnchor";

/** Columns that name an account, and why the database does not remove their rows with it. */
const NO_CASCADE = {
  "account_roll.accountId": "the tombstone",
  "client_sessions.accountId": "it goes with its session",
  "pending_jobs.accountId": "`erase` drops the jobs",
  "scenes.accountId": "the simulator's",
  "tallied_accounts.accountId": "it is set to null",
};

const words = (text) => text.split(/\s+/);
const namesFrom = async (sql) => (await world.services.db.$queryRawUnsafe(sql)).map(({ name }) => name);

test("every table is in the export, or has a reason not to be", async () => {
  const tables = await namesFrom("SELECT tablename::text AS name FROM pg_tables WHERE schemaname = 'public'");
  const settled = [...Object.keys(READERS), ...Object.values(NOT_EXPORTED).flatMap(words)];
  expect(tables).toContain("factors");
  expect(tables.filter((table) => !settled.includes(table))).toEqual([]);
});

test("every column of an account is in the export, or is withheld by name", async () => {
  const profile = await findProfile(world.services.db, "id", (await world.account()).id);
  const settled = [...Object.keys(READERS.accounts(world.services, profile)), ...words(WITHHELD_COLUMNS)];
  expect(Object.keys(profile.account).filter((column) => !settled.includes(column))).toEqual([]);
});

test("every row that names an account goes with it, or has a reason to stay", async () => {
  const staying = await namesFrom(`
    SELECT relname || '.' || attname AS name FROM pg_class t JOIN pg_attribute a ON attrelid = t.oid
    WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND attname ~* '(account|user)_?id'
      AND NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = t.oid AND conkey = ARRAY[attnum]
        AND confrelid = 'accounts'::regclass AND confdeltype = 'c')`);
  expect(staying).toContain("account_roll.accountId");
  expect(staying.filter((column) => !(column in NO_CASCADE))).toEqual([]);
});
