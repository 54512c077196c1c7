import type { Services } from "#lib/model/context";
import { throttledNetwork } from "#lib/platform/ip";
import type { Queryable } from "#lib/platform/database/client";
import type { Cap } from "#lib/platform/settings";
import { HOUR, secondsUntil } from "#lib/platform/time";
import type { Client } from "./back-off.ts";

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

// The use that reaches the limit closes the budget for the rest of its hour.
const SPEND = `-- prepare: spend-budget
  INSERT INTO throttles AS t (key, failures, "blockedUntil", "expiresAt")
  VALUES ($1, 1, CASE WHEN $3::int = 1 THEN $4::timestamptz ELSE 'epoch' END, $4)
  ON CONFLICT (key) DO UPDATE SET (failures, "blockedUntil", "expiresAt") = (
    SELECT excluded.failures, excluded."blockedUntil", excluded."expiresAt" WHERE t."expiresAt" <= $2::timestamptz
    UNION ALL
    SELECT t.failures + 1, CASE WHEN t.failures + 1 >= $3 THEN t."expiresAt" ELSE 'epoch' END, t."expiresAt"
    WHERE t."expiresAt" > $2)
  WHERE t."blockedUntil" <= $2
  RETURNING key`;

/** Takes one use from every budget and returns 0. If any is used up, it takes none and returns the seconds to wait. */
export async function spend(
  { db, metrics, now }: Pick<Services, "metrics" | "now"> & { db: Queryable },
  budgets: Budget[],
): Promise<number> {
  for (const [index, { cap, key, limit, windowMs = HOUR }] of budgets.entries()) {
    const [at, end] = [new Date(now()), new Date(now() + windowMs)];
    const spent = await db.$queryRawUnsafe<unknown[]>(SPEND, key, at, limit, end);
    if (spent.length > 0) continue;
    metrics.caps.inc({ cap });
    await giveBack(db, budgets.slice(0, index));
    const closed = await db.throttle.findUnique({ where: { key } });
    return Math.max(1, secondsUntil(closed?.blockedUntil.getTime() ?? 0, now()));
  }
  return 0;
}

/** Returns one use to each budget, for work that was charged and then not done. */
export async function giveBack(db: Queryable, budgets: Budget[]): Promise<void> {
  for (const { key } of budgets) {
    await db.throttle.updateMany({
      where: { key, failures: { gt: 0 } },
      data: { failures: { decrement: 1 }, blockedUntil: new Date(0) },
    });
  }
}
