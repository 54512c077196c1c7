import { setTimeout as pause } from "node:timers/promises";
import type { Chore, Services } from "#lib/model/context";
import type { AuditOutcome } from "#lib/model/event";
import type { Queryable } from "#lib/platform/database/client";
import { SERIES } from "./series.ts";

/*
 * The overview's figures are counted afterwards from the audit log, so a verification writes nothing for them. Every
 * change to an account has an event, so the log also says which accounts to count again.
 */

const BATCH = 20_000n;
const WRITER_CHECKS = 25;
const WRITER_CHECK_MS = 10;

/** An account is counted at its first event, and again after one of these. */
const CHANGES_HOLDINGS: AuditOutcome[] = [
  "FACTOR_ADDED",
  "FACTOR_CHANGED",
  "FACTOR_REMOVED",
  "FACTOR_SUSPENDED",
  "FACTOR_DISABLED",
  "RECOVERY_CODES_ISSUED",
  "MFA_RESET",
  "ROLE_CHANGED",
];

const WRITERS = `
  SELECT virtualtransaction AS id FROM pg_locks
  WHERE relation = 'audit_events'::regclass AND mode = 'RowExclusiveLock'
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;

const COUNT_EVENTS = `
  INSERT INTO event_tallies AS t (unit, "startsAt", series, count)
  SELECT unit, date_trunc(unit, e.timestamp, $3), series.key, count(*)
  FROM audit_events e
  JOIN jsonb_each($4::jsonb) AS series
    ON series.value -> 'outcomes' ? e.outcome AND (e."factorFallback" OR NOT series.value ? 'onlyFallbacks')
  CROSS JOIN unnest(ARRAY['hour', 'day']) AS unit
  WHERE e.id > $1 AND e.id <= $2
  GROUP BY 1, 2, 3
  ON CONFLICT (unit, "startsAt", series) DO UPDATE SET count = t.count + excluded.count`;

const COUNT_HOLDERS = `
  WITH touched AS (
    SELECT array_agg(DISTINCT "userId") FILTER (WHERE sequence = 1 OR outcome = ANY ($3::text[]))
    FROM audit_events WHERE id > $1 AND id <= $2
  ), present AS (
    SELECT a.id, a.role,
      types || CASE WHEN types <@ '{RECOVERY_CODE}' THEN ARRAY['NONE', 'ALL'] ELSE ARRAY['ALL'] END AS holdings
    FROM accounts a, LATERAL (
      SELECT coalesce(array_agg(DISTINCT type), '{}') AS types
      FROM factors WHERE "accountId" = a.id AND status = 'active'
    ) AS held
    WHERE a.id = ANY ((TABLE touched)::uuid[])
  ), saved AS (
    INSERT INTO tallied_accounts AS t ("accountId", role, holdings) TABLE present
    ON CONFLICT ("accountId") DO UPDATE SET role = excluded.role, holdings = excluded.holdings
    WHERE (t.role, t.holdings) <> (excluded.role, excluded.holdings)
  ), deleted AS (
    DELETE FROM tallied_accounts WHERE "accountId" IS NULL RETURNING role, holdings
  )
  INSERT INTO holder_tallies AS t (role, holding, count)
  SELECT role, holding, sum(change) FROM (
    SELECT role, holdings, 1 AS change FROM present
    UNION ALL SELECT role, holdings, -1 FROM tallied_accounts WHERE "accountId" = ANY ((TABLE touched)::uuid[])
    UNION ALL SELECT role, holdings, -1 FROM deleted
  ) AS changes, unnest(holdings) AS holding
  GROUP BY 1, 2 HAVING sum(change) <> 0
  ON CONFLICT (role, holding) DO UPDATE SET count = t.count + excluded.count`;

/**
 * Events get their ids in order, but may be committed in any order. So this waits, without blocking them, for the
 * transactions that are writing events now. After that no event can appear below the id that it returns. Null if they
 * take too long.
 */
async function newestSettledId(db: Queryable): Promise<bigint | null> {
  const newest = await db.auditEvent.findFirst({ select: { id: true }, orderBy: { id: "desc" } });
  const writers = async () =>
    new Set((await db.$queryRawUnsafe<{ id: string }[]>(WRITERS)).map(({ id }) => id));
  let awaited = await writers();
  for (let check = 0; awaited.size > 0; check++) {
    if (check === WRITER_CHECKS) return null;
    await pause(WRITER_CHECK_MS);
    awaited = awaited.intersection(await writers());
  }
  return newest?.id ?? null;
}

/** Counts the events that are new since the last call. Callers take turns, so each is counted once. */
export async function updateTallies({ db, config }: Services): Promise<void> {
  const target = await newestSettledId(db);
  if (target === null) return;
  const countBatch = async (tx: Queryable) => {
    const [progress] = await tx.$queryRaw<[{ lastEventId: bigint }]>`SELECT * FROM tally_progress FOR UPDATE`;
    const from = progress.lastEventId;
    if (from >= target) return from;
    const to = from + BATCH < target ? from + BATCH : target;
    await tx.$executeRawUnsafe(COUNT_EVENTS, from, to, config.TIME_ZONE, JSON.stringify(SERIES));
    await tx.$executeRawUnsafe(COUNT_HOLDERS, from, to, CHANGES_HOLDINGS);
    await tx.tallyProgress.updateMany({ data: { lastEventId: to } });
    return to;
  };
  let reached = 0n;
  while (reached < target) reached = await db.$transaction(countBatch);
}

/** Opening the overview updates the tallies too. This chore leaves it at most a minute's events to count. */
export const tallyChore: Chore = { name: "update-tallies", everyMinutes: 1, run: updateTallies };
