import type { Services } from "#lib/model/context";
import { FACTOR_TYPES } from "#lib/model/factor-types";
import { isStaff } from "#lib/model/roles";
import type { Series } from "./series.ts";
import { updateTallies } from "./tally.ts";

export const PERIODS = {
  day: { unit: "hour", length: 24 },
  month: { unit: "day", length: 30 },
  quarter: { unit: "day", length: 90 },
} as const;

export type Period = keyof typeof PERIODS;

export const PERIOD_NAMES = Object.keys(PERIODS) as Period[];

export const HOLDINGS = [...FACTOR_TYPES, "NONE"] as const;

export interface Bucket {
  startsAt: Date;
  counts: Partial<Record<Series, number>>;
}

export type Holders = Record<"staff" | "readers", Record<string, number | undefined>>;

// Days are counted by the calendar and hours in elapsed time, so that both stay right when summer time begins or
// ends.
const BUCKETS = `
  SELECT bucket."startsAt", (
    SELECT coalesce(jsonb_object_agg(series, count), '{}') FROM event_tallies t
    WHERE unit = $1 AND t."startsAt" = bucket."startsAt"
  ) AS counts
  FROM generate_series($2::int - 1, 0, -1) AS ago, LATERAL (
    SELECT date_trunc($1, CASE $1
      WHEN 'day' THEN (($3::timestamptz AT TIME ZONE $4)::date - ago + time '12:00') AT TIME ZONE $4
      ELSE $3 - ago * interval '1 hour' END, $4) AS "startsAt"
  ) AS bucket
  ORDER BY 1`;

/** Events over the period, oldest first with no gaps, and who holds which factor now. */
export async function readOverview(services: Services, period: Period) {
  const { db, config, now } = services;
  const { unit, length } = PERIODS[period];
  await updateTallies(services);
  const [buckets, tallies] = await Promise.all([
    db.$queryRawUnsafe<Bucket[]>(BUCKETS, unit, length, new Date(now()), config.TIME_ZONE),
    db.holderTally.findMany(),
  ]);

  const holders: Holders = { staff: {}, readers: {} };
  for (const { role, holding, count } of tallies) {
    const group = holders[isStaff(role) ? "staff" : "readers"];
    group[holding] = (group[holding] ?? 0) + count;
  }
  return { buckets, holders };
}
