import { expect, test } from "vitest";
import { useWorld } from "../support/world.ts";

const world = useWorld({ DATABASE_POOL_SIZE: "2" });

/** Runs a statement that asks to be prepared, before and after its table gains a column, on one connection. */
const acrossMigration = (name, sql) =>
  world.services.db.$transaction(async (tx) => {
    const statement = `-- prepare: ${name}\n${sql}`;
    await tx.$queryRawUnsafe(statement);
    await tx.$executeRawUnsafe(`ALTER TABLE throttles ADD COLUMN ${name} int`);
    await tx.$queryRawUnsafe(statement);
    const prepared = await tx.$queryRaw`SELECT name FROM pg_prepared_statements WHERE name = ${name}`;
    return prepared.length === 1;
  });

test.each([
  ["star", "SELECT * FROM throttles", false],
  ["aliased", "SELECT t.* FROM throttles t", false],
  ["listed", "select 1 AS one,\n * from throttles", false],
  ["returned", "DELETE FROM throttles RETURNING *", false],
  ["named", "SELECT key, failures * 2 AS twice FROM throttles", true],
  ["counted", "SELECT count(*)::int FROM throttles", true],
  ["whole_row", "SELECT to_json(t)::text FROM throttles t", true],
])("a statement outlives a new column: %s", async (name, sql, isPrepared) => {
  expect(await acrossMigration(name, sql)).toBe(isPrepared);
});
