import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { OperatorError } from "#lib/platform/operator-error";
import { Legend } from "./columns/legend.ts";
import { NO_EMAIL, UnreadableFile, type Limits, type Row } from "./entry.ts";
import { readCsv } from "./formats/csv.ts";
import { opensJson, readJson } from "./formats/json.ts";
import { isNdjson, readNdjson } from "./formats/ndjson.ts";
import { openText, type Text } from "./formats/text.ts";

const SYSTEM_FAULTS: Record<string, string> = {
  ENOENT: "there is no such file.",
  ENOTDIR: "there is no such file.",
  EISDIR: "it is a link to a folder. Name that folder itself.",
  EACCES: "permission is denied.",
  Z_BUF_ERROR: "its gzip data is cut short.",
  Z_DATA_ERROR: "its gzip data is damaged.",
};

function explained(file: string, error: unknown): unknown {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const cause = error instanceof UnreadableFile ? message : SYSTEM_FAULTS[code];
  return cause ? new OperatorError(`Nothing was imported. Cannot read ${file}: ${cause}`) : error;
}

const byName = new Intl.Collator("en", { numeric: true }).compare;
const isHidden = (name: string) => name.startsWith(".");

/** A folder stands for all the files in it and under it, except hidden ones such as ".DS_Store". */
export function filesIn(name: string): string[] {
  try {
    if (!statSync(name).isDirectory()) return [name];
    const files = readdirSync(name, { recursive: true, withFileTypes: true })
      .filter((entry) => !entry.isDirectory())
      .map((entry) => path.join(entry.parentPath, entry.name))
      .filter((file) => !path.relative(name, file).split(path.sep).some(isHidden));
    if (files.length === 0) throw new UnreadableFile("it is a folder with no files.");
    return files.sort(byName);
  } catch (error) {
    throw explained(name, error);
  }
}

/** The text's rows, in whichever format its content shows it to be. */
export async function* readText(text: Text, limits: Limits, legend: Legend): AsyncGenerator<Row> {
  if (!text.head.trim()) throw new UnreadableFile("it is empty.");
  if (!opensJson(text.head)) return yield* readCsv(text, limits, legend);

  let [rows, usable] = [0, 0];
  for await (const row of (isNdjson(text.head) ? readNdjson : readJson)(text, limits, legend)) {
    rows++;
    if (row.entry.email || row.entry.joinsBy || row.entry.problem === NO_EMAIL) usable++;
    yield row;
  }
  if (rows > 0 && usable === 0) {
    throw new UnreadableFile(
      'its JSON holds no user with an "email". If the key has another name, add --column NAME=email.',
    );
  }
}

export async function* readFile(
  file: string,
  limits: Limits,
  onBytes: (count: number) => void,
  legend = new Legend(),
): AsyncGenerator<Row> {
  try {
    yield* readText(await openText(file, onBytes), limits, legend);
  } catch (error) {
    throw explained(file, error);
  }
}
