// The parts of the account search's SQL. Each condition is one range of an index.
import { asciiDomain } from "#lib/accounts/email-address";
import { Prisma } from "#lib/generated/client";
import type { Queryable } from "#lib/platform/database/client";

const { sql, raw } = Prisma;
type Sql = Prisma.Sql;

export const EMAIL = raw(`email COLLATE "C"`);

/** A name matches if each typed word is the start of one of its words, whatever the case and the accents. */
const hasName = (text: string) => sql`
  name IS NOT NULL AND array_to_tsvector(name_words(name)) @@ array_to_string(
    ARRAY(SELECT quote_literal(word) || ':*' FROM unnest(name_words(${text})) AS word), ' & ')::tsquery`;

const MOST_NAMESAKES = 2000;

/**
 * A rare name is found through the index of names. A common one is found sooner by reading accounts in order until
 * a page is full. PostgreSQL cannot tell which kind a name is, so this asks the index first.
 */
export async function matchingName(db: Queryable, text: string): Promise<Sql[]> {
  if (text.includes("@") || !/\p{L}/u.test(text)) return [];
  const found = await db.$queryRaw<{ id: string }[]>`
    WITH named AS MATERIALIZED (SELECT id FROM accounts WHERE ${hasName(text)})
    SELECT id FROM named LIMIT ${MOST_NAMESAKES + 1}`;
  return found.length > MOST_NAMESAKES ? [hasName(text)] : withIds(found.map(({ id }) => id));
}

export const withIds = (ids: string[] = []): Sql[] =>
  ids.length > 0 ? [sql`id = ANY (${ids}::uuid[])`] : [];

/** `mai.tran` may be the start of an e-mail address, or a domain. */
export function matchingEmail(text: string): Sql[] {
  const startsWith = sql`${EMAIL} >= ${text} AND ${EMAIL} < ${text} || chr(1114111)`;
  if (!text) return [startsWith];
  return [startsWith, sql`split_part(email, '@', 2) = ${asciiDomain(text.replace(/^@/, ""))}`];
}

const LOCKED_UNTIL = raw("(attempts ->> 'lockedUntil')::float8");

export const hasStartedRecovery = (now: number) => sql`
  recovery IS NOT NULL AND recovery ->> 'readyAt' IS NOT NULL AND (recovery ->> 'lapsesAt')::float8 > ${now}::float8`;

/** An account is in a state if it meets any of that state's conditions. */
export const STATES = {
  locked: (now: number) => [
    // "> 0" is the condition of the index of locked accounts.
    sql`${LOCKED_UNTIL} > 0 AND ${LOCKED_UNTIL} > ${now}::float8`,
    sql`id IN (
      SELECT "accountId" FROM sign_in_waits w WHERE kind = 'password' AND EXISTS (
        SELECT FROM throttles WHERE key = ANY (w."throttleKeys") AND "blockedUntil" > ${new Date(now)}))`,
  ],
  suspended: () => [sql`"suspendedAt" IS NOT NULL`],
  recovering: (now: number) => [hasStartedRecovery(now)],
  // `findAccounts` applies this state only to staff.
  staffWithoutKey: () => [
    sql`NOT EXISTS (SELECT FROM factors WHERE "accountId" = accounts.id AND type = 'WEBAUTHN' AND status = 'active')`,
  ],
} satisfies Record<string, (now: number) => Sql[]>;

export type State = keyof typeof STATES;

export const STATE_NAMES = Object.keys(STATES) as State[];
