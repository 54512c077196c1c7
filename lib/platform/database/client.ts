import { PrismaPg } from "@prisma/adapter-pg";
import { PrismaClient, type Prisma } from "#lib/generated/client";
import { connectionTo, sessionSettings } from "./connection.ts";
import type { DatabaseWatch } from "./watch.ts";

export type Database = PrismaClient;
/** The database, or a transaction in it. */
export type Queryable = Prisma.TransactionClient;

const TIMEOUT_MS = 5000;

/**
 * Planning a frequent statement costs more than running it, so it can ask to be prepared with "-- prepare: name".
 * One that selects `*` is never prepared. PostgreSQL fails such a statement once its table has gained a column,
 * which happens when another instance migrates the database during an upgrade.
 */
function preparedName(sql: string): string {
  const name = /^\s*-- prepare: (\S+)/.exec(sql)?.[1];
  return name && !/(SELECT|DISTINCT|RETURNING|[,.])\s*\*/i.test(sql) ? name : "";
}

export function connectDatabase(
  url: string,
  watch: DatabaseWatch,
  poolSize: number,
  schema?: string,
): Database {
  const adapter = new PrismaPg(
    {
      ...connectionTo(url),
      stream: watch.openSocket,
      max: poolSize,
      connectionTimeoutMillis: TIMEOUT_MS,
      query_timeout: 4 * TIMEOUT_MS,
      idleTimeoutMillis: 60_000,
      onConnect: (client) => client.query(sessionSettings(schema)),
    },
    {
      schema,
      statementNameGenerator: ({ sql }) => preparedName(sql),
    },
  );
  return new PrismaClient({
    adapter,
    errorFormat: "minimal",
    transactionOptions: { maxWait: TIMEOUT_MS, timeout: 3 * TIMEOUT_MS },
  });
}
