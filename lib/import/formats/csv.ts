import { pipeline } from "node:stream";
import { CsvError, parse } from "csv-parse";
import type { Legend } from "../columns/legend.ts";
import { tooLong, UnreadableFile, type Entry, type Limits, type Row } from "../entry.ts";
import { fromFields } from "../sources/from-fields.ts";
import { CSV_OPTIONS, findHeader } from "./csv-header.ts";
import type { Text } from "./text.ts";

/** All that depends on the header is worked out here, once, so that a wide header does not slow every row. */
function tableOf(header: string[], emailAt: number, row: number, legend: Legend) {
  const columns = header.map((name, at) => {
    const column = legend.column(name || `column ${at + 1}`);
    // The values may have shown what the name does not. Such a file is not in our own format.
    const isEmailByValues = at === emailAt && column.field !== "email";
    return isEmailByValues ? Object.assign(column, { field: "email", isForeign: true }) : column;
  });
  return {
    width: header.length,
    emailAt,
    emailHeading: header[emailAt],
    lastReadAt: columns.findLastIndex(({ field }) => field),
    read: legend.readerOf(columns, row),
  };
}

/** The parser leaves the quotes on a cell that has spaces after its closing quote. */
function tidied(cell: string): string {
  const text = cell.trim();
  return cell.endsWith(" ") && /^".*"$/s.test(text) ? text.slice(1, -1).trim() : text;
}

/** A row whose cells are not where the header says may hide a second factor, so it is not used. */
function checked(entry: Entry, cells: string[], width: number): Entry {
  if (cells.slice(width).some(Boolean)) {
    const problem = "It has more cells than the header. Put quotes around a value that holds the separator.";
    return { ...entry, problem };
  }
  if (!cells.some((cell) => /[\r\n].*@/.test(cell))) return entry;
  const warning = "A quoted cell runs on over lines that hold addresses. If they are rows, close its quote.";
  return { ...entry, warnings: [...(entry.warnings ?? []), warning] };
}

/** A file that was cut short in its last row has lost that row's second factor, and nothing else shows it. */
function cutShort({ row, entry }: Row): Row {
  const problem = "The file ends in the middle of it. If it is whole, end it with a line break.";
  return { row, entry: { ...entry, problem } };
}

export async function* readCsv({ head, chunks }: Text, limits: Limits, legend: Legend): AsyncGenerator<Row> {
  const { delimiter, isEmailHeading } = findHeader(head, legend);
  const parser = parse({ ...CSV_OPTIONS, delimiter, max_record_size: limits.IMPORT_MAX_ROW_LENGTH });
  // The parser's own limit counts what is in the cells, so a row of nothing but separators would pass it.
  let endsWithBreak = false;
  async function* bounded() {
    let unbroken = 0;
    for await (const chunk of chunks) {
      unbroken = /[\r\n]/.test(chunk) ? 0 : unbroken + chunk.length;
      if (unbroken > limits.IMPORT_MAX_ROW_LENGTH) throw tooLong(parser.info.records + 1, limits);
      if (chunk) endsWithBreak = /[\r\n]/.test(chunk.slice(-1));
      yield chunk;
    }
  }

  let row = 0;
  let table: ReturnType<typeof tableOf> | undefined;
  // The first row that is shorter than the header is held back, because if it is the last row the file may have been
  // cut short.
  let short: Row | undefined;
  let [hasFullRows, hasShortRows] = [false, false];
  try {
    for await (const record of pipeline(bounded(), parser, () => {}) as AsyncIterable<string[]>) {
      row++;
      if (short) yield short;
      short = undefined;
      const cells = record.map(tidied);
      // Files that were joined end to end repeat their header.
      const isHeader = table ? cells[table.emailAt] === table.emailHeading : cells.some(isEmailHeading);
      if (isHeader) {
        table = tableOf(cells, table?.emailAt ?? cells.findIndex(isEmailHeading), row, legend);
      } else if (table && cells.some(Boolean)) {
        const found = { row, entry: checked(fromFields(table.read(cells)), cells, table.width) };
        const isShort = cells.length <= table.lastReadAt;
        if (isShort && hasFullRows && !hasShortRows) short = found;
        else yield found;
        if (isShort) hasShortRows = true;
        else hasFullRows = true;
      }
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // The parser's own message quotes the row.
    const at = parser.info.records + 1;
    if (error.code === "CSV_MAX_RECORD_SIZE")
      throw tooLong(at, limits, ", or has a quote that is not closed");
    throw new UnreadableFile(`row ${at} has a quote that is not closed.`);
  }
  if (short) yield endsWithBreak ? short : cutShort(short);
  if (!table) throw new UnreadableFile("its header is inside a quoted cell.");
}
