import DataLoader from "dataloader";
import type { Database } from "./client.ts";

/**
 * A read whose callers share one round trip if they ask in the same turn of the event loop. Nothing is cached.
 *
 * `answer` is an SQL expression that gives JSON. It finds one caller's question in the row `asked`, whose
 * `columns` are the question's fields. A value that PostgreSQL refuses would fail everyone else's read too, so
 * callers must check what they pass.
 */
export function batchedRead<Question extends object, Answer>(name: string, columns: string, answer: string) {
  const statement = `-- prepare: ${name}
    SELECT (${answer})::text AS json
    FROM ROWS FROM (json_to_recordset($1::json) AS (${columns})) WITH ORDINALITY AS asked ORDER BY ordinality`;
  const loaders = new WeakMap<Database, DataLoader<Question, Answer | null>>();

  return (db: Database, question: Question): Promise<Answer | null> => {
    const readAll = async (questions: readonly Question[]) => {
      const rows = await db.$queryRawUnsafe<{ json: string | null }[]>(statement, JSON.stringify(questions));
      return rows.map(({ json }) => JSON.parse(json ?? "null") as Answer | null);
    };
    const loader =
      loaders.get(db) ?? new DataLoader(readAll, { cache: false, batchScheduleFn: setImmediate });
    loaders.set(db, loader);
    return loader.load(question);
  };
}
