import type { NewFactor } from "#lib/accounts/factors";
import type { Account, Factor } from "#lib/model/account";
import type { Role } from "#lib/model/roles";
import type { Settings } from "#lib/platform/settings";

export type Limits = Pick<Settings, "IMPORT_MAX_ROW_LENGTH" | "IMPORT_MAX_NESTING">;

/** A hash as its system wrote it, the password itself, or why there is neither. */
export type OldPassword = { hash: string; isOurs?: boolean } | { plain: string } | { missing: string };

/** A second factor that can be stored. Only another Presspass gives a name, a status and a date. */
export interface ImportedFactor extends Pick<NewFactor, "type" | "data" | "secret" | "name"> {
  status?: Factor["status"];
  createdAt?: string;
  /** Where the old system sent e-mail codes, if it says. */
  sentTo?: string;
}

/** A second factor, or a description of one that cannot be brought. */
export type OldFactor = ImportedFactor | { lost: string };

/** What only the export of another Presspass tells about an account. */
export interface MovedAccount {
  columns: Pick<
    Account,
    | "id"
    | "subject"
    | "locale"
    | "preferredFactor"
    | "emailCodesBarred"
    | "linkingBarred"
    | "passwordUnproven"
  >;
  passwordBarredFromRecovery: boolean;
  identities: { issuer: string; subject: string }[];
  /** The host name that its security keys were made for. */
  hostname: string;
}

/** What one row says about one person, whichever system wrote it. No reason or warning in it quotes the row. */
export interface Entry {
  /** As the file spells it. */
  email?: string;
  /** Undefined if the file does not say. */
  verified?: boolean;
  blocked?: boolean;
  /** The time at which a ban ends. It may have ended already. */
  blockedUntil?: number;
  role?: Role;
  password?: OldPassword;
  factors?: OldFactor[];
  /** The person's id in the old system. */
  userId?: string;
  name?: string;
  joinedAt?: number;
  entitlements?: string[];
  moved?: MovedAccount;
  /**
   * Set if the row is not a whole person, but adds a password or a factor to the row with the same `userId`.
   * The value is that id's name in the old system, for the operator to look for.
   */
  joinsBy?: string;
  /** Why the row cannot be used. */
  problem?: string;
  warnings?: string[];
}

export interface Row {
  /** From 1: a spreadsheet's row, a line of NDJSON, or a user's place in JSON. */
  row: number;
  entry: Entry;
}

export interface Place {
  /** The file's position among the files of this import, from 0. */
  file: number;
  row: number;
}

export interface PlacedEntry extends Place, Entry {
  /** A row with another e-mail address has the same `userId`. */
  hasSharedId?: boolean;
}

export const NO_EMAIL = "It has no address.";

/** The file cannot be read on from here. The message follows the file's name. */
export class UnreadableFile extends Error {}

export const tooLong = (row: number, limits: Limits, hint = "") =>
  new UnreadableFile(`row ${row} is longer than ${limits.IMPORT_MAX_ROW_LENGTH} characters${hint}.`);

export const tooDeep = (row: number, limits: Limits) =>
  new UnreadableFile(`row ${row} is nested more than ${limits.IMPORT_MAX_NESTING} levels deep.`);
