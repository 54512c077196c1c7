// Decides how each column is read, and remembers it for the report, so that nothing is dropped silently.
import { UnreadableFile } from "../entry.ts";
import { readChoices, type Choice } from "./choices.ts";
import {
  isForeignName,
  meaningOf,
  plainName,
  ruleOf,
  speaksOfFactor,
  type Field,
  type Fields,
} from "./fields.ts";
import { isNo, nameIn, valueOf } from "./values.ts";
import { isHarmless, signInName, signInValue, type Sign } from "./warning-signs.ts";

/** Different names in one import. They are all kept in memory. */
const MAX_COLUMNS = 50_000;
const MAX_NAME_LENGTH = 100;
/** The operator's choice comes before every name that we know. */
const CHOSEN_RANK = -1;
const NAME_FIELDS: Field[] = ["name", "first_name", "last_name"];

interface Column {
  name: string;
  field?: Field;
  rank: number;
  choice?: Choice;
  isForeign: boolean;
  /**
   * No warning sign in this column stops the import, because it is known to be harmless or the operator has said to
   * ignore it.
   */
  isWaived: boolean;
  /** One name can be read in one file and passed over in another. Null stands for "not read". */
  readings: Set<string | null>;
  sign?: Sign;
}

export interface ColumnReading {
  name: string;
  readAs: string | null;
}

/** The column that each field is read from, where a field takes only one. */
function winnersAmong(columns: Column[], headerRow?: number): Map<Field, number> {
  const winners = new Map<Field, number>();
  for (const [at, { field, rank }] of columns.entries()) {
    if (!field) continue;
    const rivalAt = winners.get(field) ?? -1;
    const rival = columns[rivalAt];
    const isAmbiguous =
      rival && !ruleOf(field).several && (rank === CHOSEN_RANK) === (rival.rank === CHOSEN_RANK);
    if (isAmbiguous && headerRow) {
      throw new UnreadableFile(
        `columns ${rivalAt + 1} and ${at + 1} of row ${headerRow} mean the same. Remove one, or add --column NAME=ignore.`,
      );
    }
    if (!rival || rank < rival.rank) winners.set(field, at);
  }
  return winners;
}

export class Legend {
  readonly #columns = new Map<string, Column>();
  readonly #choices: Map<string, Choice>;

  /** Takes the values of the `--column` flags. */
  constructor(flags: string[] = []) {
    this.#choices = readChoices(flags);
  }

  /** For a cell that may or may not turn out to be a heading. Nothing is remembered. */
  meansEmail(cell: string): boolean {
    return (this.#choices.get(plainName(cell)) ?? meaningOf(cell))?.field === "email";
  }

  /** Whether we or the operator have given this name a meaning. */
  isClaimed(name: string): boolean {
    return this.#choices.has(plainName(name)) || meaningOf(name) !== undefined;
  }

  /** `parent` is the key of the JSON object that holds this key. Such a key is read only if the operator says so. */
  column(key: string, parent?: Column): Column {
    const name = (parent ? `${parent.name}.` : "") + key.slice(0, MAX_NAME_LENGTH);
    const known = this.#columns.get(name);
    if (known) return known;
    if (this.#columns.size >= MAX_COLUMNS) {
      throw new UnreadableFile(`it has more than ${MAX_COLUMNS} different columns or keys.`);
    }

    const choice = this.#choices.get(plainName(name));
    const guessed = speaksOfFactor(name) ? ({ field: "has_mfa", rank: 0 } as const) : undefined;
    const meaning = parent ? undefined : (meaningOf(name) ?? guessed);
    const column: Column = {
      name,
      choice,
      field: choice ? choice.field : meaning?.field,
      rank: choice ? CHOSEN_RANK : (meaning?.rank ?? 0),
      isForeign: isForeignName(name) || choice?.field === "email" || choice?.field === "password_hash",
      isWaived: choice ? !choice.field : isHarmless(name) || parent?.isWaived === true,
      readings: new Set(),
    };
    this.#columns.set(name, column);
    return column;
  }

  /** Records how a source's own code has read a column, or with null that it is not read. */
  note(column: Column, readAs: string | null): void {
    if (column.readings.has(readAs)) return;
    column.readings.add(readAs);
    if (readAs === null && !column.isWaived) column.sign ??= signInName(column.name);
  }

  /**
   * Returns the function that reads a row of these columns. Its work grows with the row, not with the header.
   * `headerRow` is given for a CSV.
   */
  readerOf(columns: Column[], headerRow?: number): (cells: string[]) => Fields {
    const winners = winnersAmong(columns, headerRow);
    // Another system's "admin" is not ours, and on a mailing list the subscribers may have filled the role in.
    const trustsRole = headerRow !== undefined && !columns.some(({ isForeign }) => isForeign);
    const fieldsRead = columns.map((column, at) => {
      const { field, choice } = column;
      const isRead = field && (ruleOf(field).several === "all" || winners.get(field) === at);
      const readAs = isRead && (field !== "role" || trustsRole || choice) ? field : undefined;
      this.note(column, readAs && choice?.grants ? `entitlement:${choice.grants}` : (readAs ?? null));
      return readAs;
    });
    const present = new Set(fieldsRead.filter((field) => field !== undefined));

    return (cells) => {
      const fields: Fields = {};
      for (const field of present) fields[field] = [];
      const hasApostropheMarks = cells[winners.get("email") ?? -1]?.startsWith("'") ?? false;
      for (const [at, cell] of cells.entries()) {
        const [column, field] = [columns[at], fieldsRead[at]];
        if (!column || !cell) continue;
        const value = field && NAME_FIELDS.includes(field) ? nameIn(cell, hasApostropheMarks) : valueOf(cell);
        if (!field && !column.isWaived) column.sign ??= signInValue(value);
        const grants = column.choice?.grants;
        if (field && value && !(grants && isNo(value))) fields[field]?.push(grants ?? value);
      }
      return fields;
    };
  }

  /** In the order in which they were first met. */
  get readings(): ColumnReading[] {
    return [...this.#columns.values()].flatMap(({ name, readings }) =>
      [...readings].map((readAs) => ({ name, readAs })),
    );
  }

  /** The unread columns that seem to hold something which must not be lost. */
  get alarms(): { name: string; sign: Sign }[] {
    return [...this.#columns.values()].flatMap(({ name, sign }) => (sign ? { name, sign } : []));
  }

  /** The names in `--column` flags that no file has, which are probably mistyped. */
  get unusedChoices(): string[] {
    const used = new Set([...this.#columns.values()].map(({ choice }) => choice));
    return [...this.#choices.values()].filter((choice) => !used.has(choice)).map(({ name }) => name);
  }
}
