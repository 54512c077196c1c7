// How databases, spreadsheets and people write "nothing", "yes", "no" and dates.
import { SECOND } from "#lib/platform/time";

const NULL = /^(NULL|\\N)$/;
/** For "no date", MySQL writes the year 0, and programs in Go or .NET write the year 1. */
const NOTHING = /^(null|none|nil|\[\]|a:0:\{\}|0000-00-00.*|0001-01-01.*)$/i;

export const isYes = (value: string) => /^(true|t|yes|y|1|wahr|vrai|verdadero|ja|oui|sí)$/i.test(value);
export const isNo = (value: string) => /^(false|f|no|n|0|falsch|faux|falso|nein|non)$/i.test(value);

/** A cell's value, or "" if it holds nothing. Auth0 and spreadsheets put an apostrophe before text. */
export function valueOf(cell: string): string {
  const value = cell.trim().replace(/^'/, "");
  return NULL.test(value) || NOTHING.test(value) ? "" : value;
}

/** A person can be called Null, Nil or 't Hooft, so less is taken from a name. */
export function nameIn(cell: string, hasApostropheMark: boolean): string {
  const value = hasApostropheMark ? cell.trim().replace(/^'/, "") : cell.trim();
  return NULL.test(value) ? "" : value;
}

const YEAR_FIRST =
  /^(19\d\d|[2-9]\d{3})[-/.](\d\d?)[-/.](\d\d?)(?:[T ](\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const monthNumber = (name: string) => MONTHS.indexOf(name.slice(0, 3).toLowerCase()) + 1;

const withYearFirst = (date: string) =>
  date
    .replace(/^(\d\d?)\.(\d\d?)\.(\d{4})/, "$3-$2-$1")
    .replace(/^([a-z]{3,9}) (\d\d?),? (\d{4}),?/i, "$2 $1 $3")
    .replace(/^(\d\d?)[ -]([a-z]{3,9})[ -](\d{4})/i, (_, day: string, month: string, year: string) =>
      [year, monthNumber(month), day].join("-"),
    );

/**
 * Reads Unix time, a date with the year first, "31.12.2024" or "31 Dec 2024". A time without a zone is taken as UTC.
 * "01/02/2024" is January in some countries and February in others, so it is not read. Nor is a year before 1900.
 */
export function readMoment(value: string): number | undefined {
  if (/^\d{9,10}$/.test(value)) return Number(value) * SECOND;
  if (/^\d{12,13}$/.test(value)) return Number(value);
  const match = YEAR_FIRST.exec(withYearFirst(value));
  if (!match) return undefined;

  const part = (index: number) => Number(match[index] ?? 0);
  const local = new Date(Date.UTC(part(1), part(2) - 1, part(3), part(4), part(5)));
  // Date.UTC would turn 30 February into 2 March.
  if (local.getUTCMonth() !== part(2) - 1 || local.getUTCDate() !== part(3)) return undefined;
  const offset = (match[7] === "-" ? -1 : 1) * (part(8) * 60 + part(9)) * 60 * SECOND;
  return local.getTime() + Math.round(part(6) * SECOND) - offset;
}

export const BAN_WORDS = "banned|blocked|locked|suspended|disabled|deactivated|inactive";
const IS_BAN_WORD = new RegExp(`^(${BAN_WORDS})$`, "i");

/** Whether an account is shut, from a flag, a status word, or the date of the ban. Undefined if it is unclear. */
export function isShut(value: string, yesMeansShut: boolean): boolean | undefined {
  if (IS_BAN_WORD.test(value)) return true;
  if (/^(active|enabled|ok|normal)$/i.test(value)) return false;
  if (isYes(value) || readMoment(value) !== undefined) return yesMeansShut;
  return isNo(value) ? !yesMeansShut : undefined;
}
