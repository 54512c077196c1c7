import type { Legend } from "../columns/legend.ts";
import { tooDeep, tooLong, type Limits, type Row } from "../entry.ts";
import { isObject, parseObject } from "../sources/json-values.ts";
import { fromJsonUser, isRealmKey } from "../sources/json-user.ts";
import type { Text } from "./text.ts";

/** One user on each line, rather than a realm or a list that happens to be written on one. */
export function isNdjson(head: string): boolean {
  const first = parseObject(head.trimStart().split(/[\r\n]/, 1)[0]);
  return first !== undefined && !Object.keys(first).some(isRealmKey);
}

const isDeeperThan = (value: unknown, levels: number): boolean =>
  (isObject(value) || Array.isArray(value)) &&
  (levels === 0 || Object.values(value).some((inner) => isDeeperThan(inner, levels - 1)));

export async function* readNdjson({ chunks }: Text, limits: Limits, legend: Legend): AsyncGenerator<Row> {
  let row = 0;
  function* read(lines: string[]): Generator<Row> {
    for (const line of lines) {
      row++;
      if (line.length > limits.IMPORT_MAX_ROW_LENGTH) throw tooLong(row, limits);
      if (!line.trim()) continue;
      const user = parseObject(line.trim());
      if (isDeeperThan(user, limits.IMPORT_MAX_NESTING)) throw tooDeep(row, limits);
      const entry = user ? fromJsonUser(user, legend) : { problem: "The line is not a whole JSON object." };
      if (entry) yield { row, entry };
    }
  }

  let unfinished = "";
  for await (const chunk of chunks) {
    // A carriage return that ends the chunk may be half of a line break.
    const lines = (unfinished + chunk).split(/\r\n|\n|\r(?!$)/);
    unfinished = lines.pop() ?? "";
    yield* read(lines);
    if (unfinished.length > limits.IMPORT_MAX_ROW_LENGTH) throw tooLong(row + 1, limits);
  }
  yield* read([unfinished]);
}
