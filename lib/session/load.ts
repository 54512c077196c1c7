import DataLoader from "dataloader";
import { PROFILE_FIELDS, reviveDates, reviveProfile } from "#lib/accounts/profile";
import type { Context } from "#lib/model/context";
import { hasExpired, type Visit } from "#lib/model/session";
import type { Database } from "#lib/platform/database/client";
import { SECOND, secondsUntil } from "#lib/platform/time";
import { ipThrottle } from "#lib/throttle/back-off";
import { hashToken, readSessionCookie, type SessionCookie } from "./cookies.ts";
import { asSeenBy, fromRow } from "./step-ups.ts";

const TOUCH_EVERY_MS = 30 * SECOND;
const SESSION_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** All that a verification needs to read, expired or not. */
export interface Snapshot extends Visit {
  ipWaitSeconds: number;
  /** The request carried the token that the last verification replaced. It must open nothing. */
  superseded: boolean;
}

const SNAPSHOTS = `-- prepare: snapshots
  SELECT (
    SELECT json_build_object(
      'session', s, ${PROFILE_FIELDS},
      'blockedUntil', (SELECT "blockedUntil" FROM throttles WHERE key = asked.throttle)
    )::text
    FROM sessions s JOIN accounts a ON a.id = s."accountId" WHERE s.id = asked.id
  ) AS json
  FROM unnest($1::uuid[], $2::text[]) WITH ORDINALITY AS asked (id, throttle, place) ORDER BY asked.place`;

type Asked = { sessionId: string; throttleKey: string };
const loaders = new WeakMap<Database, DataLoader<Asked, string | null>>();

/** Requests that arrive in one turn of the event loop share a round trip. Nothing is cached. */
function loaderFor(db: Database) {
  const read = async (asked: readonly Asked[]) => {
    const [ids, keys] = [asked.map((each) => each.sessionId), asked.map((each) => each.throttleKey)];
    const rows = await db.$queryRawUnsafe<{ json: string | null }[]>(SNAPSHOTS, ids, keys);
    return rows.map(({ json }) => json);
  };
  const loader = loaders.get(db) ?? new DataLoader(read, { cache: false, batchScheduleFn: setImmediate });
  loaders.set(db, loader);
  return loader;
}

/** By id alone: the caller must have other grounds to act on this session. */
export async function snapshotById(ctx: Context, sessionId: string): Promise<Snapshot | null> {
  // PostgreSQL would refuse the whole round trip, and so fail the others in it.
  if (!SESSION_ID.test(sessionId)) return null;
  const json = await loaderFor(ctx.db).load({ sessionId, throttleKey: ipThrottle(ctx).key });
  if (!json) return null;
  const found = JSON.parse(json) as Visit & { blockedUntil: string | null };
  return {
    ...reviveProfile(found),
    session: fromRow(reviveDates(found.session)),
    ipWaitSeconds: found.blockedUntil ? secondsUntil(Date.parse(found.blockedUntil), ctx.now()) : 0,
    superseded: false,
  };
}

export async function snapshotByCookie(ctx: Context, cookie: SessionCookie | null): Promise<Snapshot | null> {
  const snapshot = cookie && (await snapshotById(ctx, cookie.id));
  if (!snapshot) return null;
  const { account, session } = snapshot;
  if (session.state === "full" && hasExpired(ctx.config, account.role, session, ctx.now())) return null;
  const hash = hashToken(ctx, cookie.token);
  if (hash === session.tokenHash) return { ...snapshot, session: asSeenBy(ctx, session) };
  return hash === session.previousTokenHash ? { ...snapshot, superseded: true } : null;
}

/** The visitor's live session, partial or full. Asking counts as activity. */
export async function currentVisit(ctx: Context): Promise<Visit | null> {
  const snapshot = await snapshotByCookie(ctx, await readSessionCookie(ctx));
  if (!snapshot || snapshot.superseded) return null;
  const { account, factors, session } = snapshot;
  const now = ctx.now();
  if (hasExpired(ctx.config, account.role, session, now)) return null;
  if (now - session.lastSeenAt.getTime() > TOUCH_EVERY_MS) {
    await ctx.db.session.updateMany({ where: { id: session.id }, data: { lastSeenAt: new Date(now) } });
  }
  return { account, factors, session };
}
