import type { ColumnReading } from "#lib/import/columns/legend";
import type { Note, Report } from "#lib/import/import-users";

const ROWS_SHOWN = 10;
const FILES_SHOWN = 3;
const UNREAD_SHOWN = 200;

export function* asJson({ columns, created, updated, unchanged, skipped, warnings }: Report) {
  yield JSON.stringify({ columns, created, updated, unchanged }).slice(0, -1);
  for (const [name, notes] of Object.entries({ skipped, warnings })) {
    yield `,"${name}":[`;
    let separator = "";
    for (const note of notes) {
      yield separator + JSON.stringify(note);
      separator = ",";
    }
    yield "]";
  }
  yield "}\n";
}

/** A column's name comes from the file, so control characters in it must not reach the terminal. */
const printable = (name: string) => name.replace(/\p{C}/gu, "?");

function describeColumns(columns: ColumnReading[]): string[] {
  const read = columns.filter(({ readAs }) => readAs);
  const unread = columns.filter(({ readAs }) => !readAs).map(({ name }) => printable(name));
  const width = read.reduce((widest, { name }) => Math.max(widest, name.length), 0);
  const more =
    unread.length > UNREAD_SHOWN ? ` and ${unread.length - UNREAD_SHOWN} more, which --json lists` : "";
  return [
    "Columns read:",
    ...read.map(({ name, readAs }) => `  ${printable(name).padEnd(width)}  as ${readAs}`),
    `Columns not read: ${unread.slice(0, UNREAD_SHOWN).join(", ") || "none"}${more}`,
    "",
  ];
}

/** Each reason once, with its first rows. */
function summarise(title: string, notes: Iterable<Note>): string[] {
  const groups = new Map<string, { rowsByFile: Map<string, number[]>; shown: number; count: number }>();
  let total = 0;
  for (const { file = "", row, reason } of notes) {
    const key = reason.replace(/row \d+( of file \d+)?/, "another row");
    const group = groups.get(key) ?? { rowsByFile: new Map<string, number[]>(), shown: 0, count: 0 };
    groups.set(key, group);
    group.count++;
    total++;
    const rows = group.rowsByFile.get(file) ?? [];
    if (rows.length === ROWS_SHOWN || (rows.length === 0 && group.rowsByFile.size === FILES_SHOWN)) continue;
    group.rowsByFile.set(file, [...rows, row]);
    group.shown++;
  }
  const lines = [...groups].flatMap(([reason, { rowsByFile, shown, count }]) => [
    `  ${reason}`,
    ...[...rowsByFile].map(
      ([file, rows]) => `    ${rows.length > 1 ? "Rows" : "Row"} ${rows.join(", ")}${file && ` of ${file}`}`,
    ),
    ...(count > shown ? [`    And ${count - shown} more, which --json lists`] : []),
  ]);
  return [`${title}: ${total}`, ...lines];
}

export function asText(report: Report, dryRun: boolean): string[] {
  return [
    ...describeColumns(report.columns),
    ...(dryRun ? ["A dry run: nothing was written."] : []),
    `Created: ${report.created}`,
    `Updated: ${report.updated}`,
    `Unchanged: ${report.unchanged}`,
    ...summarise("Skipped", report.skipped),
    ...summarise("Warnings", report.warnings),
  ].map((line) => `${line}\n`);
}
