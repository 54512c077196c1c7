import { normaliseEmail } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import { Prisma } from "#lib/generated/client";
import type { Locale } from "#lib/i18n/locales";
import type { Profile } from "#lib/model/account";
import { FACTOR_TYPES, type FactorType } from "#lib/model/factor-types";
import { isStaff, ROLES, type Role } from "#lib/model/roles";
import type { Queryable } from "#lib/platform/database/client";
import { isUuid } from "#lib/platform/uuid";
import type { Walk } from "./paging.ts";
import { EMAIL, matchingEmail, matchingName, STATES, withIds, type State } from "./search-ranges.ts";

const { sql, raw, join } = Prisma;

export interface Search {
  /**
   * The start of an e-mail address, a whole domain with or without its "@", or an account's id. Empty finds
   * everyone.
   */
  text?: string;
  roles: readonly Role[];
  /** The console's search can do more than the newsroom's. It also matches names. */
  console?: {
    now: number;
    state?: State;
    /** Accounts that match the text in some other way, such as by an earlier e-mail address. */
    alsoIds?: string[];
  };
}

export interface FoundAccount {
  id: string;
  email: string;
  role: Role;
  locale: Locale;
  createdAt: Date;
  name: string | null;
  /** Its verification is locked, or its password must wait. Only the console's search asks. */
  isLocked: boolean;
  suspendedAt: Date | null;
  /** The working factors, strongest first, without recovery codes. */
  methods: FactorType[];
}

/** By id or whole e-mail address, as someone typed it. An account that has none of `roles` is not found. */
export async function lookUpAccount(
  db: Queryable,
  typed = "",
  roles: readonly Role[] = ROLES,
): Promise<Profile | null> {
  const text = normaliseEmail(typed);
  const profile = await findProfile(db, isUuid(text) ? "id" : "email", text);
  return profile && roles.includes(profile.account.role) ? profile : null;
}

async function matching(db: Queryable, text: string, { console }: Search): Promise<Prisma.Sql[]> {
  if (isUuid(text)) return withIds([text]);
  const inConsole = console ? [...(await matchingName(db, text)), ...withIds(console.alsoIds)] : [];
  return [...matchingEmail(text), ...inConsole];
}

/** In the order of their e-mail addresses. Finds nothing if the account that the walk starts from is gone. */
export async function findAccounts(db: Queryable, search: Search, walk: Walk): Promise<FoundAccount[]> {
  const start = walk.from ? await lookUpAccount(db, walk.from) : null;
  if (walk.from && !start) return [];
  return findFromEmail(db, search, { ...walk, from: start?.account.email });
}

/** Here `walk.from` is an e-mail address. The first rows of each role and each range are read apart, then merged. */
export async function findFromEmail(db: Queryable, search: Search, walk: Walk): Promise<FoundAccount[]> {
  const text = normaliseEmail(search.text ?? "");
  // Text that is far too long to be an e-mail address comes back empty, and must not find everyone.
  if (!text && search.text?.trim()) return [];
  const { now = 0, state } = search.console ?? {};
  const roles = search.roles.filter((role) => state !== "staffWithoutKey" || isStaff(role));

  const order = sql`ORDER BY ${EMAIL} ${raw(walk.backwards ? "DESC" : "ASC")} LIMIT ${walk.limit}`;
  const isBeyondStart = walk.from ? sql`${EMAIL} ${raw(walk.backwards ? "<" : ">")} ${walk.from}` : sql`true`;
  const heads = (await matching(db, text, search)).flatMap((range) =>
    (state ? STATES[state](now) : [sql`true`]).map(
      (isInState) => sql`(
        SELECT id, email FROM accounts WHERE role = wanted AND ${range} AND ${isInState} AND ${isBeyondStart} ${order})`,
    ),
  );
  const isLocked = search.console ? sql`coalesce(${join(STATES.locked(now), " OR ")}, false)` : sql`false`;
  return db.$queryRaw<FoundAccount[]>`
    SELECT id, email, name, role, locale, "createdAt", "suspendedAt", ${isLocked} AS "isLocked",
      ARRAY(
        SELECT type FROM factors WHERE "accountId" = accounts.id AND status = 'active' AND type <> 'RECOVERY_CODE'
        GROUP BY type ORDER BY array_position(${[...FACTOR_TYPES]}::text[], type)
      ) AS methods
    FROM accounts WHERE id IN (
      SELECT head.id FROM unnest(${roles}::"Role"[]) AS wanted, LATERAL (${join(heads, " UNION ")}) AS head ${order}
    ) ${order}`;
}
