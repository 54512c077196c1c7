import type { NewFactor } from "#lib/accounts/factors";
import type { Role } from "#lib/model/roles";
import type { Settings } from "#lib/platform/settings";

export type Limits = Pick<Settings, "IMPORT_MAX_ROW_LENGTH" | "IMPORT_MAX_NESTING">;

/** A hash as its system wrote it, the password itself, or why there is neither. */
export type OldPassword = { hash: string } | { plain: string } | { missing: string };

/** A second factor, or why it cannot be brought. */
export type OldFactor = (Omit<NewFactor, "type"> & { type: "TOTP" | "SMS" | "EMAIL" }) | { lost: string };

/** What one row says of one person, whichever system wrote it. No reason in it quotes the row. */
export interface Entry {
  /** As the file spells it. */
  email?: string;
  verified?: boolean;
  blocked?: boolean;
  role?: Role;
  password?: OldPassword;
  factors?: OldFactor[];
  /** Joins a row of Auth0's users file to a row of its passwords file. */
  userId?: string;
  /** A row of Auth0's passwords file, which says nothing of factors or blocking. */
  isPasswordOnly?: boolean;
  /** Why the row cannot be used. */
  problem?: string;
  warnings?: string[];
}

export interface Row {
  /** From 1: a spreadsheet's row, a line of NDJSON, or a user's place in JSON. */
  row: number;
  entry: Entry;
}

/** The file cannot be read on from here. The message follows the file's name. */
export class UnreadableFile extends Error {}

export const tooLong = (row: number, limits: Limits, hint = "") =>
  new UnreadableFile(`row ${row} is longer than ${limits.IMPORT_MAX_ROW_LENGTH} characters${hint}.`);

export const tooDeep = (row: number, limits: Limits) =>
  new UnreadableFile(`row ${row} is nested more than ${limits.IMPORT_MAX_NESTING} levels deep.`);
