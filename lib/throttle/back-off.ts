import type { Context, Services } from "#lib/model/context";
import { throttledNetwork } from "#lib/platform/ip";
import type { Queryable } from "#lib/platform/database/client";
import { secondsUntil } from "#lib/platform/time";

export interface Throttle {
  key: string;
  /** How many failures start the first wait. */
  limit: number;
}

/** The services, and the IP address to count against. */
export type Client = Services & { visitor: Pick<Context["visitor"], "ip"> };

export function ipThrottle({ keys, config, visitor }: Client): Throttle {
  return {
    key: keys.hash("address", throttledNetwork(visitor.ip)),
    limit: config.THROTTLE_ADDRESS_FAILURES,
  };
}

export function linksFromThrottle(client: Client): Throttle {
  const key = client.keys.hash("links-from", ipThrottle(client).key);
  return { key, limit: client.config.THROTTLE_LINKS_PER_ADDRESS };
}

/** Counted apart, so that wrong passwords at an IP address do not stop single sign-on there. */
export function ssoThrottle(client: Client): Throttle {
  const { key, limit } = ipThrottle(client);
  return { key: client.keys.hash("sso-from", key), limit };
}

/** The services. `db` may be a transaction. */
type Counter = Pick<Services, "config" | "now"> & { db: Queryable };

const READ_WAITS = `-- prepare: read-waits
  SELECT "blockedUntil" FROM throttles WHERE key = ANY($1::text[])`;

/** The longest wait that any of these throttles asks for now. */
export async function secondsToWait(
  { db, now }: Omit<Counter, "config">,
  throttles: Pick<Throttle, "key">[],
): Promise<number> {
  const keys = throttles.map(({ key }) => key);
  const rows = await db.$queryRawUnsafe<{ blockedUntil: Date }[]>(READ_WAITS, keys);
  return Math.max(0, ...rows.map((row) => secondsUntil(row.blockedUntil.getTime(), now())));
}

// Failures are forgotten when the window ends. Once waits begin, each failure doubles the wait and
// holds the window open. A failure that arrives during a wait is not counted.
const COUNT_FAILURE = `-- prepare: count-failure
  INSERT INTO throttles AS t (key, failures, "blockedUntil", "expiresAt")
  VALUES ($1, 1,
    CASE WHEN $3::int = 1 THEN $2::timestamptz + $4::int * interval '1s' ELSE 'epoch' END,
    $2::timestamptz + $6::int * interval '1s')
  ON CONFLICT (key) DO UPDATE SET (failures, "blockedUntil", "expiresAt") = (
    SELECT n, coalesce(until, 'epoch'), CASE
      WHEN until IS NOT NULL THEN until + $6 * interval '1s'
      WHEN n = 1 THEN excluded."expiresAt"
      ELSE t."expiresAt" END
    FROM (SELECT CASE WHEN t."expiresAt" <= $2 THEN 1 ELSE t.failures + 1 END AS n) AS counted,
      LATERAL (SELECT CASE WHEN n >= $3
        THEN $2 + least($4 * 2 ^ least(n - $3, 30), $5::int) * interval '1s' END AS until) AS wait)
  WHERE t."blockedUntil" <= $2
  RETURNING (SELECT "expiresAt" FROM throttles WHERE key = $1 AND "expiresAt" > $2) AS "windowEnd"`;

const REFUND_FAILURE = `-- prepare: refund-failure
  UPDATE throttles SET failures = failures - 1, "blockedUntil" = 'epoch',
    "expiresAt" = CASE WHEN failures = 1 THEN 'epoch' ELSE coalesce($2::timestamptz, "expiresAt") END
  WHERE key = $1 AND failures > 0`;

/** A counted failure, with what it takes to undo it. */
export interface Reservation {
  key: string;
  windowEnd: Date | null;
}

/** Counts one failure. Null if a wait is in force, which a racing request may just have begun. */
export async function countFailure(
  { config, db, now }: Counter,
  { key, limit }: Throttle,
): Promise<Reservation | null> {
  const [counted] = await db.$queryRawUnsafe<Pick<Reservation, "windowEnd">[]>(
    COUNT_FAILURE,
    key,
    new Date(now()),
    limit,
    config.THROTTLE_FIRST_WAIT_SECONDS,
    config.THROTTLE_MAX_WAIT_SECONDS,
    config.THROTTLE_WINDOW_SECONDS,
  );
  return counted ? { key, ...counted } : null;
}

/** Counts one request against each throttle in turn, and returns 0. If one is in a wait, returns the seconds to wait. */
export async function countOrWait(counter: Counter, throttles: Throttle[]): Promise<number> {
  for (const throttle of throttles) {
    if (!(await countFailure(counter, throttle))) return Math.max(1, await secondsToWait(counter, throttles));
  }
  return 0;
}

/** Takes a counted failure back. No wait was in force when it was counted, so this ends any wait too. */
export async function refundFailure({ db }: Services, { key, windowEnd }: Reservation): Promise<void> {
  await db.$executeRawUnsafe(REFUND_FAILURE, key, windowEnd);
}
