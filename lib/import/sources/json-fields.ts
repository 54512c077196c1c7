import type { Fields } from "../columns/fields.ts";
import type { Legend } from "../columns/legend.ts";
import { asText, isObject, type JsonObject } from "./json-values.ts";

/** MongoDB, and so Auth0, writes ids and dates as `{"$oid": …}` and `{"$date": …}`. */
export const unwrapped = (value: unknown) => (isObject(value) ? (value.$oid ?? value.$date ?? value) : value);

/** A value as a CSV would hold it. */
function asCell(value: unknown): string {
  if (Array.isArray(value)) return value.map(asCell).join(",");
  if (!isObject(value)) return asText(value);
  return Object.keys(value).length > 0 ? JSON.stringify(value) : "";
}

/**
 * Reads a user's keys as if they were columns. The keys inside an object are named like "app_metadata.plan".
 * `ownKeys` are those that the source reads by itself, each with the words that the report shows for it.
 */
export function fieldsIn(user: JsonObject, legend: Legend, ownKeys: Record<string, string> = {}): Fields {
  const columns = [];
  const cells = [];
  for (const [key, wrapped] of Object.entries(user)) {
    const [column, value] = [legend.column(key), unwrapped(wrapped)];
    const readAs = Object.hasOwn(ownKeys, key) && ownKeys[key];
    if (readAs) {
      legend.note(column, readAs);
    } else if (isObject(value) && column.field !== "has_mfa" && Object.keys(value).length > 0) {
      for (const [innerKey, inner] of Object.entries(value)) {
        columns.push(legend.column(innerKey, column));
        cells.push(asCell(unwrapped(inner)));
      }
    } else {
      columns.push(column);
      cells.push(asCell(value));
    }
  }
  return legend.readerOf(columns)(cells);
}
