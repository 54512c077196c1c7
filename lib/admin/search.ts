import { z } from "zod";
import { asciiDomain, normaliseEmail } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import type { Locale } from "#lib/i18n/locales";
import type { Profile } from "#lib/model/account";
import { FACTOR_TYPES, type FactorType } from "#lib/model/factor-types";
import { ROLES, type Role } from "#lib/model/roles";
import type { Queryable } from "#lib/platform/database/client";
import type { Walk } from "./paging.ts";

export interface Search {
  /** The start of an address, a whole domain with or without its "@", or an account's id. Empty finds everyone. */
  text?: string;
  roles: readonly Role[];
  /** Only accounts whose verification is locked at this time. */
  lockedAt?: number;
}

export interface FoundAccount {
  id: string;
  email: string;
  role: Role;
  locale: Locale;
  createdAt: Date;
  lockedUntil: number;
  suspendedAt: Date | null;
  /** The working factors, strongest first, without recovery codes. */
  methods: FactorType[];
}

export const isAccountId = (text: string) => z.guid().safeParse(text).success;

/** By id or whole address, as someone typed it. An account that has none of `roles` is not found. */
export async function lookUpAccount(
  db: Queryable,
  typed = "",
  roles: readonly Role[] = ROLES,
): Promise<Profile | null> {
  const text = normaliseEmail(typed);
  const profile = await findProfile(db, isAccountId(text) ? "id" : "email", text);
  return profile && roles.includes(profile.account.role) ? profile : null;
}

const ADDRESS = `email COLLATE "C"`;
const STARTS_WITH = `${ADDRESS} >= $2 AND ${ADDRESS} < $2 || chr(1114111)`;
const IN_DOMAIN = "split_part(email, '@', 2) = $6";
const LOCKED_UNTIL = "(attempts ->> 'lockedUntil')::float8";

/** Each is one range of an index, and no account is in two. `mai.tran` may be a mailbox or a domain. */
function rangesFor(text: string): string[] {
  if (isAccountId(text)) return ["id = $2::uuid"];
  return text ? [STARTS_WITH, `${IN_DOMAIN} AND NOT (${STARTS_WITH})`] : [STARTS_WITH];
}

/** In the order of their addresses. Each role is read from the index apart, and the heads are merged. */
export async function findAccounts(db: Queryable, search: Search, walk: Walk): Promise<FoundAccount[]> {
  const text = normaliseEmail(search.text ?? "");
  const start = walk.from ? await lookUpAccount(db, walk.from) : null;
  if (walk.from && !start) return [];

  const order = `ORDER BY ${ADDRESS} ${walk.backwards ? "DESC" : "ASC"} LIMIT $4`;
  // "> 0" is the condition of the index of locked accounts.
  const locked = search.lockedAt ? `${LOCKED_UNTIL} > 0 AND ${LOCKED_UNTIL} > $7` : "true";
  const heads = rangesFor(text).map(
    (range) => `(
      SELECT * FROM accounts WHERE role = wanted AND ${range} AND ${locked}
        AND ($3::text IS NULL OR ${ADDRESS} ${walk.backwards ? "<" : ">"} $3)
      ${order})`,
  );
  return db.$queryRawUnsafe<FoundAccount[]>(
    // The first line gives a type to the parameters that not every search uses.
    `WITH typed AS (SELECT $6::text, $7::float8)
     SELECT id, email, role, locale, "createdAt", "suspendedAt", ${LOCKED_UNTIL} AS "lockedUntil",
       ARRAY(
         SELECT type FROM factors WHERE "accountId" = found.id AND status = 'active' AND type <> 'RECOVERY_CODE'
         GROUP BY type ORDER BY array_position($5::text[], type)
       ) AS methods
     FROM (
       SELECT head.* FROM unnest($1::"Role"[]) AS wanted, LATERAL (${heads.join(" UNION ALL ")}) AS head
       ${order}
     ) AS found ${order}`,
    search.roles,
    text,
    start?.account.email ?? null,
    walk.limit,
    FACTOR_TYPES,
    asciiDomain(text.replace(/^@/, "")),
    search.lockedAt ?? 0,
  );
}
