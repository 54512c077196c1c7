// A value in an export can have any type, so these helpers turn it into the type that is expected.

export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const asObject = (value: unknown): JsonObject => (isObject(value) ? value : {});

/** A lone value counts as a list of one. */
export const asList = (value: unknown): unknown[] => [value ?? []].flat();

export const asText = (value: unknown): string =>
  ["string", "number", "boolean"].includes(typeof value) ? String(value) : "";

/** A JavaScript number cannot hold an id of 16 digits or more exactly, so such a number is kept as text. */
export const isLongInteger = (source: string) => /^\d{16,}$/.test(source);

const keepLongIntegers = (_key: string, value: unknown, { source = "" }: { source?: string } = {}) =>
  isLongInteger(source) ? source : value;

/** The second argument of `JSON.parse` is slow, so it is passed only where it may be needed. */
const parseExactly = (text: string): unknown =>
  JSON.parse(text, /[:[,]\s*\d{16}/.test(text) ? keepLongIntegers : undefined);

export function parseObject(text: unknown): JsonObject | undefined {
  try {
    const value: unknown = typeof text === "string" ? parseExactly(text) : text;
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
