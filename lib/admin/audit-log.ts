// Reads one page of the audit log without scanning the table. Each way in which an event can match the filter is a
// "head": the first rows of one range of an index. The heads are then merged. In the worst case, a filter reads all
// the events that have a `by`.
import { EVENT_SOURCES, type EventRow } from "#lib/audit/sources";
import { Prisma } from "#lib/generated/client";
import { EVENT_GROUPS } from "#lib/model/event";
import type { Queryable } from "#lib/platform/database/client";
import { isUuid } from "#lib/platform/uuid";
import type { AuditFilter } from "./audit-filter.ts";
import type { Walk } from "./paging.ts";

const { sql, raw, join } = Prisma;
type Sql = Prisma.Sql;

export type LoggedEvent = Omit<EventRow, "id"> & { id: string };

const KIND = raw(`outcome, coalesce("factorType", ''), "factorFallback"`);
const BY = raw("details ->> 'by'");

/** Staff's work that changes nobody else's account is kept in their own history, with no `by`. */
const OWN_WORK = [...EVENT_GROUPS.staff, ...EVENT_GROUPS.newsroom];

// These two queries jump from one distinct value of an index to the next, so they find its few dozen values without
// reading every row.
const EVERY_KIND = sql`
  WITH RECURSIVE kinds (outcome, "factorType", "factorFallback") AS (
    (SELECT ${KIND} FROM audit_events ORDER BY 1, 2, 3 LIMIT 1)
    UNION ALL
    SELECT following.* FROM kinds k, LATERAL (
      SELECT ${KIND} FROM audit_events WHERE (${KIND}) > (k.outcome, k."factorType", k."factorFallback")
      ORDER BY 1, 2, 3 LIMIT 1
    ) AS following
  ) TABLE kinds`;

const EVERY_ACTOR = sql`
  WITH RECURSIVE actors (actor) AS (
    SELECT min(${BY}) FROM audit_events
    UNION ALL
    SELECT (SELECT min(${BY}) FROM audit_events WHERE ${BY} > actor) FROM actors WHERE actor IS NOT NULL
  ) TABLE actors`;

const all = (...conditions: (Sql | undefined | false)[]) =>
  join([sql`true`, ...conditions.flatMap((each) => each || [])], " AND ");

function isOfKind({ outcomes, method, onlyFallbacks }: AuditFilter, alsoOthers = false): Sql {
  const isDoneByOthers = alsoOthers ? sql`${BY} IS NOT NULL` : sql`false`;
  return all(
    outcomes && sql`(outcome = ANY (${outcomes}::text[]) OR ${isDoneByOthers})`,
    method && sql`"factorType" = ${method}`,
    onlyFallbacks && sql`"factorFallback"`,
  );
}

function matches(filter: AuditFilter): Sql {
  const { by, since, until, roles } = filter;
  return all(
    isOfKind(filter, filter.orDoneByOthers),
    by !== undefined &&
      sql`coalesce(${BY}, CASE WHEN outcome = ANY (${OWN_WORK}::text[]) THEN "userId"::text END) = ${by}`,
    since && sql`timestamp >= ${since}`,
    until && sql`timestamp < ${until}`,
    roles && sql`(SELECT role FROM accounts WHERE id = e."userId") = ANY (${[...roles]}::"Role"[])`,
  );
}

function ofEveryone(filter: AuditFilter, start: EventRow | undefined, { backwards, limit }: Walk): Sql {
  const { by, roles, orDoneByOthers } = filter;
  const [direction, beyond] = backwards ? [raw("ASC"), raw(">")] : [raw("DESC"), raw("<")];
  const order = sql`ORDER BY timestamp ${direction}, id ${direction} LIMIT ${limit}`;
  const isBeyondStart = start && sql`(timestamp, id) ${beyond} (${start.timestamp}, ${start.id})`;
  const head = (source: keyof typeof EVENT_SOURCES, range?: Sql) =>
    sql`(SELECT * FROM (${raw(EVENT_SOURCES[source])}) AS e WHERE ${all(range, matches(filter), isBeyondStart)} ${order})`;

  const heads: Sql[] = [];
  if (by === undefined) {
    const ofKind = head("accounts", sql`(${KIND}) = (k.outcome, k."factorType", k."factorFallback")`);
    heads.push(sql`
      SELECT head.* FROM (SELECT * FROM (${EVERY_KIND}) AS kind WHERE ${isOfKind(filter)}) AS k, LATERAL ${ofKind} AS head`);
    const ofActor = head("accounts", sql`${BY} = a.actor`);
    if (orDoneByOthers) heads.push(sql`SELECT head.* FROM (${EVERY_ACTOR}) AS a, LATERAL ${ofActor} AS head`);
  } else {
    heads.push(head("accounts", sql`${BY} = ${by}`));
    if (isUuid(by)) heads.push(head("accounts", sql`"userId" = ${by}::uuid`));
  }
  if (!roles) {
    // A deletion by an admin is in that admin's own history too, and is listed from there while it exists.
    const isListedOnce = sql`${BY} NOT IN (SELECT id::text FROM accounts WHERE role = 'admin')`;
    heads.push(head("operator"), head("deletions", isListedOnce));
  }
  return sql`SELECT * FROM (${join(heads, " UNION ")}) AS merged ${order}`;
}

function ofOneAccount(filter: AuditFilter, start: EventRow | undefined, { backwards, limit }: Walk): Sql {
  const isBeyondStart = start && sql`sequence ${raw(backwards ? ">" : "<")} ${start.sequence}`;
  return sql`
    SELECT * FROM (${raw(EVENT_SOURCES.accounts)}) AS e
    WHERE ${all(sql`"userId" = ${filter.accountId}::uuid`, matches(filter), isBeyondStart)}
    ORDER BY sequence ${raw(backwards ? "ASC" : "DESC")} LIMIT ${limit}`;
}

async function eventWithId(db: Queryable, id = ""): Promise<EventRow | undefined> {
  if (!/^\d{1,18}$/.test(id)) return undefined;
  const everyEvent = raw(Object.values(EVENT_SOURCES).join(" UNION ALL "));
  return (await db.$queryRaw<EventRow[]>`SELECT * FROM (${everyEvent}) AS e WHERE id = ${BigInt(id)}`)[0];
}

/** Newest first. */
export async function findEvents(db: Queryable, filter: AuditFilter, walk: Walk): Promise<LoggedEvent[]> {
  const start = await eventWithId(db, walk.from);
  if (walk.from && !start) return [];
  const rows = await db.$queryRaw<EventRow[]>(
    (filter.accountId ? ofOneAccount : ofEveryone)(filter, start, walk),
  );
  return rows.map((event) => ({ ...event, id: String(event.id) }));
}
