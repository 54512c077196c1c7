import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readMigrations } from "#lib/platform/database/migrate";
import { useWorld } from "../support/world.ts";

// Prisma's own comparison needs its native engine, which is a download. So both sides are read here, as lines.

const world = useWorld();

const source = readdirSync("prisma/schema")
  .map((name) => readFileSync(`prisma/schema/${name}`, "utf8").replace(/\/\/.*/g, ""))
  .join("\n");
const blocks = (kind) =>
  [...source.matchAll(new RegExp(`^${kind} (\\w+) \\{([^]*?)^\\}`, "gm"))].map(([, name, body]) => ({
    name,
    table: /@@map\("(\w+)"\)/.exec(body)?.[1] ?? name,
    lines: body.split("\n").flatMap((line) => line.trim() || []),
  }));
const [models, enums] = [blocks("model"), blocks("enum")];

const SCALARS = {
  String: "text",
  Int: "int4",
  BigInt: "int8",
  Float: "float8",
  Boolean: "bool",
  Json: "jsonb",
  Bytes: "bytea",
  DateTime: "timestamp",
};
const ON_DELETE = { Cascade: "c", Restrict: "r", SetNull: "n", NoAction: "a" };
const columnsIn = (list) => list.replace(/\(.*?\)|\s/g, "");

function factsOfLine(table, line) {
  const [, kind, list] = /^@@(id|unique|index)\(\[(.+?)\]/.exec(line) ?? [];
  if (kind) return `${table} ${kind} ${columnsIn(list)}`;
  const [, name, type, modifier] = /^(\w+)\s+(\w+)(\?|\[\])?/.exec(line) ?? [];
  if (!name) return [];

  const target = models.find((model) => model.name === type);
  if (target) {
    const fields = /fields: \[(.+?)\]/.exec(line)?.[1];
    const onDelete = /onDelete: (\w+)/.exec(line)?.[1] ?? (modifier ? "SetNull" : "Restrict");
    return fields ? `${table} ${columnsIn(fields)} references ${target.table} ${ON_DELETE[onDelete]}` : [];
  }
  const native = /@db\.(\w+)/.exec(line)?.[1].toLowerCase() ?? SCALARS[type] ?? type;
  const column = [
    `${table}.${name} ${modifier === "[]" ? "_" : ""}${native}`,
    !modifier && "required",
    // The client makes these values itself.
    /@default\((?!uuid|cuid)/.test(line) && "defaulted",
  ];
  const keys = ["id", "unique"].filter((key) => line.includes(`@${key}`));
  return [column.filter(Boolean).join(" "), ...keys.map((key) => `${table} ${key} ${name}`)];
}

const namesOf = (table, numbers) => `(
  SELECT string_agg(attname, ',' ORDER BY position) FROM unnest(${numbers}) WITH ORDINALITY AS k (number, position)
  JOIN pg_attribute ON attrelid = ${table} AND attnum = number)`;

const MIGRATED = `
  WITH tables AS (
    SELECT oid, relname FROM pg_class
    WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND relname <> '_prisma_migrations')
  SELECT concat_ws(' ', relname || '.' || attname, typname,
    CASE WHEN attnotnull AND typcategory <> 'A' THEN 'required' END, CASE WHEN atthasdef THEN 'defaulted' END) AS fact
  FROM tables JOIN pg_attribute ON attrelid = tables.oid AND attnum > 0 JOIN pg_type ON pg_type.oid = atttypid
  UNION ALL
  SELECT concat_ws(' ', relname, CASE WHEN indisprimary THEN 'id' WHEN indisunique THEN 'unique' ELSE 'index' END,
    ${namesOf("indrelid", "indkey::int2[]")})
  FROM tables JOIN pg_index ON indrelid = tables.oid
  WHERE indexprs IS NULL AND indpred IS NULL -- Prisma cannot describe the others.
  UNION ALL
  SELECT concat_ws(' ', relname, ${namesOf("conrelid", "conkey")}, 'references', confrelid::regclass, confdeltype)
  FROM tables JOIN pg_constraint ON conrelid = tables.oid AND contype = 'f'
  UNION ALL
  SELECT typname || ' is ' || string_agg(enumlabel, ',' ORDER BY enumsortorder)
  FROM pg_enum JOIN pg_type ON pg_type.oid = enumtypid WHERE typnamespace = 'public'::regnamespace GROUP BY typname`;

test("the migrations make exactly the columns, keys, indexes, references and enums of the Prisma schema", async () => {
  const declared = [
    ...models.flatMap(({ table, lines }) => lines.flatMap((line) => factsOfLine(table, line))),
    ...enums.map(({ name, lines }) => `${name} is ${lines.join()}`),
  ];
  const migrated = (await world.services.db.$queryRawUnsafe(MIGRATED)).map(({ fact }) => fact);

  expect(migrated).toContain("sessions accountId references accounts c");
  expect(migrated.sort()).toEqual(declared.sort());
});

test("no migration since 0.2.0 locks two existing tables, which could deadlock with a running instance", () => {
  const tablesAfter = (words, sql) =>
    new Set([...sql.matchAll(new RegExp(`(?:${words})\\s+"?(\\w+)`, "g"))].map(([, table]) => table));
  const recent = readMigrations().filter(({ name }) => name > "20261223");
  expect(recent).not.toEqual([]);
  for (const { name, sql } of recent) {
    const locking = 'ALTER TABLE|REFERENCES|(?:INDEX|TRIGGER) "[^;]*?\\sON|(?:^|\\n)UPDATE';
    const locked = tablesAfter(locking, sql).difference(tablesAfter("CREATE (?:UNLOGGED )?TABLE", sql));
    expect([...locked].slice(1), name).toEqual([]);
  }
});
