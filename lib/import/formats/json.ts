import { Assembler } from "stream-json/assembler.js";
import { jsonParser, type Token } from "stream-json/parser.js";
import type { Legend } from "../columns/legend.ts";
import { tooDeep, tooLong, UnreadableFile, type Limits, type Row } from "../entry.ts";
import { fromJsonUser, isRealmKey, USER_LISTS } from "../sources/json-user.ts";
import { isLongInteger } from "../sources/json-values.ts";
import type { Text } from "./text.ts";

/** The parser is given this when the text has ended, and answers with it when it has no token. */
const NONE = Symbol.for("object-stream.none");

/** A title such as "[Members]" above a CSV's header does not make it JSON. */
export const opensJson = (text: string) =>
  /^\s*(\{\s*["}]|\[\s*[[{\]]|\[\s*("[^"]*"|null|\d+)\s*,)/.test(text);

/** A value that may be a user, while it is being read. */
interface Candidate {
  depth: number;
  length: number;
  value: Assembler;
}

/**
 * Picks the users out of a stream of tokens, holding one at a time. They are the items of the outermost
 * list, unless an item (or the whole) turns out to be a Keycloak realm: then they are those of its `users`.
 */
function userPicker(limits: Limits, legend: Legend) {
  let depth = 0;
  let candidate: Candidate | undefined;
  let realm: { depth: number; key: string } | undefined;

  function assemble(token: Token, held: Candidate): Row | undefined {
    held.length += "value" in token ? String(token.value).length + 1 : 1;
    const fits = held.length <= limits.IMPORT_MAX_ROW_LENGTH;
    const isLongId = token.name === "numberValue" && isLongInteger(token.value);
    if (fits) held.value.consume(isLongId ? { name: "stringValue", value: token.value } : token);
    const isWhole = depth === held.depth;
    // Outside a realm, a value that is too long for a user may still turn out to be a realm, so it is refused only
    // when it ends.
    if (!fits && (realm || isWhole)) throw tooLong(picker.rows + 1, limits);
    if (!isWhole) return;
    candidate = undefined;
    const [row, entry] = [++picker.rows, fromJsonUser(held.value.current, legend)];
    return entry && { row, entry };
  }

  function take(token: Token): Row | undefined {
    const before = depth;
    if (token.name === "startObject" || token.name === "startArray") depth++;
    if (token.name === "endObject" || token.name === "endArray") depth--;
    if (depth > limits.IMPORT_MAX_NESTING) throw tooDeep(picker.rows + 1, limits);

    if (token.name === "keyValue") {
      if (!realm && candidate?.depth === depth - 1 && isRealmKey(token.value)) {
        [realm, candidate] = [{ depth, key: "" }, undefined];
      }
      if (realm?.depth === depth) realm.key = token.value;
    } else if (!candidate && depth >= before) {
      const startsUser = realm
        ? before === realm.depth + 1 && USER_LISTS.includes(realm.key)
        : before === 1 || token.name !== "startArray";
      if (startsUser) candidate = { depth: before, length: 0, value: new Assembler() };
    }
    if (realm && depth < realm.depth) realm = undefined;
    return candidate && assemble(token, candidate);
  }

  const picker = { rows: 0, take };
  return picker;
}

export async function* readJson({ chunks }: Text, limits: Limits, legend: Legend): AsyncGenerator<Row> {
  const picker = userPicker(limits, legend);
  const parse = jsonParser({
    streamValues: false,
    jsonStreaming: true,
    maxDepth: Infinity,
    maxPackedLength: limits.IMPORT_MAX_ROW_LENGTH,
  }) as (chunk: string | typeof NONE) => { values: Token[] } | typeof NONE;
  function rowsIn(chunk: string | typeof NONE): Row[] {
    let tokens;
    try {
      tokens = parse(chunk);
    } catch (error) {
      if (error instanceof RangeError) throw tooLong(picker.rows + 1, limits);
      throw new UnreadableFile(`its JSON is broken or cut short at row ${picker.rows + 1}.`);
    }
    return tokens === NONE ? [] : tokens.values.flatMap((token) => picker.take(token) ?? []);
  }

  // The text is parsed one object at a time. A syntax error loses the tokens before it, which would make its row
  // number wrong.
  for await (const chunk of chunks) yield* chunk.split(/(?<=\})/).flatMap(rowsIn);
  yield* rowsIn(NONE);
}
