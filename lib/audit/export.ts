import type { Queryable } from "#lib/platform/database/client";
import { EVENT_SOURCES, type EventRow } from "./sources.ts";

const EVENTS_AT_ONCE = 2000;

interface Selection {
  userId?: string;
  since?: Date;
  /** Exclusive. */
  until?: Date;
}

const nextOf = (source: string) => `(
  SELECT * FROM (${source}) AS e
  WHERE id > $1 AND ($2::uuid IS NULL OR "userId" = $2)
    AND timestamp >= coalesce($3::timestamptz, '-infinity') AND timestamp < coalesce($4::timestamptz, 'infinity')
  ORDER BY id LIMIT ${EVENTS_AT_ONCE})`;

const NEXT_PAGE = `${Object.values(EVENT_SOURCES).map(nextOf).join(" UNION ALL ")} ORDER BY id LIMIT ${EVENTS_AT_ONCE}`;

/** JSON Lines in the order written, a page at a time, so that a log of any size takes the same memory. */
export async function* exportAudit(db: Queryable, selection: Selection): AsyncGenerator<string> {
  const { userId = null, since = null, until = null } = selection;
  let after: bigint | undefined = 0n;
  while (after !== undefined) {
    const page: EventRow[] = await db.$queryRawUnsafe(NEXT_PAGE, after, userId, since, until);
    yield page.map((event) => `${JSON.stringify({ ...event, id: Number(event.id) })}\n`).join("");
    after = page[EVENTS_AT_ONCE - 1]?.id;
  }
}
