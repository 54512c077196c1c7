import { PROFILE_FIELDS, reviveDates, reviveProfile } from "#lib/accounts/profile";
import type { Profile } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import { hasExpired, type Visit } from "#lib/model/session";
import { batchedRead } from "#lib/platform/database/batched";
import { SECOND, secondsUntil } from "#lib/platform/time";
import { ipThrottle } from "#lib/throttle/back-off";
import { hashToken, readSessionCookie, type SessionCookie } from "./cookies.ts";
import { fromRow, type SessionRow } from "./earlier-releases.ts";
import { revokeSitesOfStaleCookie } from "./stale-cookie.ts";

const TOUCH_EVERY_MS = 30 * SECOND;
export const SESSION_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** Everything that a verification reads. The session may have expired. */
export interface Snapshot extends Visit {
  ipWaitSeconds: number;
  /** The request carried the token that the last verification replaced. It must open nothing. */
  superseded: boolean;
}

/** The fields of a JSON object that holds the session `s`, its account `a` and the account's factors. */
export const VISIT_FIELDS = `'session', s, ${PROFILE_FIELDS}`;

export type StoredVisit = Profile & { session: SessionRow };

export const reviveVisit = (services: Services, found: StoredVisit): Visit => ({
  ...reviveProfile(found),
  session: fromRow(services, reviveDates(found.session)),
});

const readSnapshot = batchedRead<
  { id: string; throttle: string },
  StoredVisit & { blockedUntil: string | null }
>(
  "snapshots",
  "id uuid, throttle text",
  `SELECT json_build_object(
     ${VISIT_FIELDS}, 'blockedUntil', (SELECT "blockedUntil" FROM throttles WHERE key = asked.throttle))
   FROM sessions s JOIN accounts a ON a.id = s."accountId" WHERE s.id = asked.id`,
);

const TOUCH = `-- prepare: touch-session
  UPDATE sessions SET "lastSeenAt" = $2 WHERE id = $1::uuid`;

/** Checks no token, so the caller must already know that it may act on this session. */
export async function snapshotById(ctx: Context, sessionId: string): Promise<Snapshot | null> {
  // A malformed id would fail the shared query, and with it the other requests in the batch.
  if (!SESSION_ID.test(sessionId)) return null;
  const found = await readSnapshot(ctx.db, { id: sessionId, throttle: ipThrottle(ctx).key });
  if (!found) return null;
  return {
    ...reviveVisit(ctx, found),
    ipWaitSeconds: found.blockedUntil ? secondsUntil(Date.parse(found.blockedUntil), ctx.now()) : 0,
    superseded: false,
  };
}

export async function snapshotByCookie(
  ctx: Context,
  cookie: SessionCookie | null,
  load = snapshotById,
): Promise<Snapshot | null> {
  const snapshot = cookie && (await load(ctx, cookie.id));
  if (!snapshot) return null;
  const { account, session } = snapshot;
  if (session.state === "full" && hasExpired(ctx.config, account.role, session, ctx.now())) return null;
  const hash = hashToken(ctx, cookie.token);
  if (hash === session.tokenHash) return snapshot;
  // A partial session's cookie cannot have entered any site, so it has no tokens to revoke.
  if (cookie.state === "full") await revokeSitesOfStaleCookie(ctx, snapshot, hash);
  return hash === session.previousTokenHash ? { ...snapshot, superseded: true } : null;
}

/**
 * The visitor's live session, partial or full. Calling this counts as activity for the idle timeout. A caller that
 * has already read the cookie's session passes it as `alreadyRead`, which saves a query.
 */
export async function currentVisit(ctx: Context, alreadyRead?: Visit): Promise<Visit | null> {
  const load =
    alreadyRead && (() => Promise.resolve({ ...alreadyRead, ipWaitSeconds: 0, superseded: false }));
  const snapshot = await snapshotByCookie(ctx, await readSessionCookie(ctx), load);
  if (!snapshot || snapshot.superseded) return null;
  const { account, factors, session } = snapshot;
  const now = ctx.now();
  if (hasExpired(ctx.config, account.role, session, now)) return null;
  if (now - session.lastSeenAt.getTime() > TOUCH_EVERY_MS) {
    await ctx.db.$executeRawUnsafe(TOUCH, session.id, new Date(now));
  }
  return { account, factors, session };
}
