import { parse, type Options } from "csv-parse/sync";
import { wordsOf } from "../columns/fields.ts";
import type { Legend } from "../columns/legend.ts";
import { looksLikeHash } from "../columns/warning-signs.ts";
import { UnreadableFile } from "../entry.ts";
import { opensJson } from "./json.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const LINES_SEARCHED = 50;

export const CSV_OPTIONS = {
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
} satisfies Options;

interface Header {
  delimiter: string;
  /** The header is the first row that has such a cell, whatever title stands above it. */
  isEmailHeading(cell: string): boolean;
}

export function findHeader(head: string, legend: Legend): Header {
  const header = byName(head, legend) ?? byValues(head, legend);
  if (header) return header;
  throw new UnreadableFile(
    `it is not JSON, and none of its first ${LINES_SEARCHED} rows is a header with a column named "email". ` +
      "Add a header, or name the column with --column NAME=email.",
  );
}

function byName(head: string, legend: Legend): Header | undefined {
  const isEmailHeading = (cell: string) => legend.meansEmail(cell);
  const lines = head.split(/\r\n?|\n/, LINES_SEARCHED);
  for (const [at, line] of lines.entries()) {
    // Its "email" key would pass for a header.
    if (line.trim() && opensJson(lines.slice(at).join("\n"))) {
      throw new UnreadableFile(`its JSON begins only on line ${at + 1}. Remove the text around it.`);
    }
    const [delimiter] = DELIMITERS.filter((each) => line.split(each).some(isEmailHeading)).toSorted(
      (a, b) => line.split(b).length - line.split(a).length,
    );
    // In a row that has an e-mail address, the word "email" is only a value, such as someone's preferred channel.
    if (delimiter && !line.split(delimiter).some(isEmail)) return { delimiter, isEmailHeading };
  }
}

const isEmail = (cell: string) => /^[^\s@,;|]+@[^\s@,;|]+$/.test(cell.trim());

/** A heading in another language, such as "Emailadresse", is recognised by the e-mail addresses under it. */
function byValues(head: string, legend: Legend): Header | undefined {
  const candidates = DELIMITERS.map((delimiter) => ({ delimiter, ...emailColumnsIn(head, delimiter) }));
  const [best] = candidates
    .filter(({ headings }) => headings.length > 0)
    .toSorted((a, b) => b.width - a.width);
  if (!best) return undefined;

  const unclaimed = best.headings.filter((name) => !legend.isClaimed(name));
  const named = unclaimed.filter((name) => /mail|courriel|correo/.test(wordsOf(name)));
  const [heading, ...others] = named.length > 0 ? named : unclaimed;
  if (others.length > 0) {
    const names = [heading, ...others].slice(0, 5).map((name) => JSON.stringify(name?.slice(0, 100)));
    throw new UnreadableFile(
      `the columns ${names.join(" and ")} hold e-mail addresses. Choose one with --column NAME=email.`,
    );
  }
  return heading ? { delimiter: best.delimiter, isEmailHeading: (cell) => cell === heading } : undefined;
}

/** The headings of the columns in which over a quarter of the values are e-mail addresses. The header is the row above the first address. */
function emailColumnsIn(head: string, delimiter: string): { headings: string[]; width: number } {
  const options = { ...CSV_OPTIONS, delimiter, to: 2 * LINES_SEARCHED, skip_records_with_error: true };
  const rows = parse(head, options)
    .map((cells) => cells.map((cell) => cell.trim()))
    .filter((cells) => cells.some(Boolean));
  const firstPerson = rows.findIndex((cells) => cells.some(isEmail));
  const header = rows[firstPerson - 1] ?? [];
  // The row above the first e-mail address may be a title, or a person who has no address.
  const isNarrow = rows[firstPerson]?.slice(header.length).some(Boolean);
  if (isNarrow || header.some((cell) => looksLikeHash(cell) || /^\d+$/.test(cell)))
    return { headings: [], width: 0 };

  const balance = header.map(() => 0);
  for (const cells of rows.slice(firstPerson)) {
    for (const [at, cell] of cells.entries())
      if (cell) balance[at] = (balance[at] ?? 0) + (isEmail(cell) ? 3 : -1);
  }
  return { headings: header.filter((name, at) => name && (balance[at] ?? 0) > 0), width: header.length };
}
