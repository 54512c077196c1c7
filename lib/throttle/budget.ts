import type { Services } from "#lib/model/context";
import { throttledNetwork } from "#lib/platform/ip";
import type { Queryable } from "#lib/platform/database/client";
import type { Cap } from "#lib/platform/settings";
import { HOUR } from "#lib/platform/time";
import { secondsToWait, type Client } from "./back-off.ts";

/** A number of uses that is allowed in one hour. The hour begins with the first use. It is a row of `throttles`. */
export interface Budget {
  cap: Cap;
  key: string;
  limit: number;
  /** For the few budgets that are not for an hour. */
  windowMs?: number;
}

export function budget({ keys, config }: Services, cap: Cap, ...whose: string[]): Budget {
  return { cap, key: keys.hash("budget", cap, ...whose), limit: config[cap] };
}

export const ipBudget = (ctx: Client, cap: Cap) => budget(ctx, cap, throttledNetwork(ctx.visitor.ip));

// The use that reaches the limit closes the budget for the rest of its hour. Both statements lock their rows in the
// order given. Callers list budgets from the narrowest to the widest, so no two can deadlock.
const SPEND = `-- prepare: spend-budgets
  INSERT INTO throttles AS t (key, failures, "blockedUntil", "expiresAt")
  SELECT key, 1, CASE WHEN most = 1 THEN ends ELSE 'epoch' END, ends
  FROM unnest($1::text[], $3::int[], $4::timestamptz[]) WITH ORDINALITY AS asked (key, most, ends)
  WHERE NOT EXISTS (SELECT FROM throttles WHERE key = ANY($1) AND "blockedUntil" > $2::timestamptz)
  ORDER BY ordinality
  ON CONFLICT (key) DO UPDATE SET (failures, "blockedUntil", "expiresAt") = (
    SELECT excluded.failures, excluded."blockedUntil", excluded."expiresAt" WHERE t."expiresAt" <= $2
    UNION ALL
    SELECT t.failures + 1,
      CASE WHEN t.failures + 1 >= $3[array_position($1, t.key)] THEN t."expiresAt" ELSE 'epoch' END, t."expiresAt"
    WHERE t."expiresAt" > $2)
  WHERE t."blockedUntil" <= $2
  RETURNING key`;

const GIVE_BACK = `-- prepare: give-back-budgets
  UPDATE throttles SET failures = failures - 1, "blockedUntil" = 'epoch' WHERE key = ANY(ARRAY(
    SELECT key FROM throttles WHERE key = ANY($1::text[]) AND failures > 0
    ORDER BY array_position($1, key) FOR UPDATE))`;

const keysOf = (budgets: Pick<Budget, "key">[]) => budgets.map(({ key }) => key);

/** Takes one use from every budget and returns 0. If any is used up, it takes none and returns the seconds to wait. */
export async function spend(
  { db, metrics, now }: Pick<Services, "metrics" | "now"> & { db: Queryable },
  budgets: Budget[],
): Promise<number> {
  if (budgets.length === 0) return 0;
  const limits = budgets.map(({ limit }) => limit);
  const ends = budgets.map(({ windowMs = HOUR }) => new Date(now() + windowMs).toISOString());
  const spent = await db.$queryRawUnsafe<{ key: string }[]>(
    SPEND,
    keysOf(budgets),
    new Date(now()),
    limits,
    ends,
  );
  if (spent.length === budgets.length) return 0;

  // Usually nothing was spent. Some were if another request closed a budget while this statement ran.
  await giveBack(db, spent);
  for (const { cap, key } of budgets) {
    const seconds = await secondsToWait({ db, now }, [{ key }]);
    if (seconds === 0) continue;
    metrics.caps.inc({ cap });
    return seconds;
  }
  return 1;
}

/** Returns one use to each budget, for work that was charged and then not done. */
export async function giveBack(db: Queryable, budgets: Pick<Budget, "key">[]): Promise<void> {
  if (budgets.length > 0) await db.$executeRawUnsafe(GIVE_BACK, keysOf(budgets));
}
