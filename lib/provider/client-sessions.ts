import { randomUUID } from "node:crypto";
import { changeAccount } from "#lib/accounts/change";
import type { ClientSession } from "#lib/generated/client";
import type { Context, Services } from "#lib/model/context";
import { STAFF_ROLES } from "#lib/model/roles";
import type { Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import type { Assurance } from "./assurance.ts";

// It waits for a sign-out, a shut-out or a removal under way, and then finds nothing to enter.
const ENTER = `-- prepare: enter-client
  INSERT INTO client_sessions AS entered (id, "sessionId", "clientId", "accountId", "grantId", "authenticatedAt")
  SELECT gen_random_uuid(), s.id, c.id, s."accountId", gen_random_uuid(), $3
  FROM sessions s, clients c
  WHERE s.id = $1::uuid AND $4 IN (s."tokenHash", s."previousTokenHash") AND c.id = $2 FOR KEY SHARE
  ON CONFLICT ("sessionId", "clientId") DO UPDATE SET "authenticatedAt" = $3 WHERE entered."authenticatedAt" <> $3`;

/**
 * Ties a session to a client. It is audited once for each sign-in or verification that the client is told of,
 * so passing through again writes nothing. Null if the session has ended meanwhile.
 */
export async function enterClient(
  ctx: Context,
  { account, session }: Visit,
  clientId: string,
  { at, level }: Assurance,
): Promise<ClientSession | null> {
  const where = { sessionId_clientId: { sessionId: session.id, clientId } };
  const known = await ctx.db.clientSession.findUnique({ where });
  if (known?.authenticatedAt.getTime() === at) return known;
  return changeAccount(ctx, account.id, async ({ tx, audit }) => {
    const isNews = await tx.$executeRawUnsafe(ENTER, session.id, clientId, new Date(at), session.tokenHash);
    if (isNews) audit({ outcome: "SITE_ENTERED", details: { client: clientId, level } });
    return tx.clientSession.findUnique({ where });
  });
}

/** Revokes every token that the client holds for this session. The reader stays signed in. */
export function revokeGrant(ctx: Context, entered: ClientSession, reason: "asked" | "replay"): Promise<void> {
  const { id, grantId, accountId, clientId } = entered;
  return changeAccount(ctx, accountId, async ({ tx, audit }) => {
    const data = { grantId: randomUUID() };
    const { count } = await tx.clientSession.updateMany({ where: { id, grantId }, data });
    if (count > 0) audit({ outcome: "SITE_TOKENS_REVOKED", details: { client: clientId, revoked: reason } });
  });
}

/** The names of the sites that each of an account's sessions has entered, by the session's id. */
export async function sitesEntered({ db }: Services, accountId: string): Promise<Map<string, string[]>> {
  const rows = await db.clientSession.findMany({
    where: { session: { accountId } },
    select: { sessionId: true, client: { select: { name: true } } },
    orderBy: { client: { name: "asc" } },
  });
  const bySession = Map.groupBy(rows, ({ sessionId }) => sessionId);
  return new Map([...bySession].map(([id, own]) => [id, own.map(({ client }) => client.name)]));
}

/** A session that runs out is not deleted there and then, so this has its clients told. See `hasExpired`. */
export function endLapsedClientSessions({ db, config, now }: Services): Promise<number> {
  const ago = (seconds: number) => new Date(now() - seconds * SECOND);
  return db.$executeRaw`
    DELETE FROM client_sessions entered USING sessions s JOIN accounts a ON a.id = s."accountId"
    WHERE s.id = entered."sessionId" AND (
      s."expiresAt" < ${ago(0)} OR a.role = ANY (${STAFF_ROLES}::"Role"[]) AND (
        s."createdAt" < ${ago(config.SESSION_STAFF_SECONDS)} OR
        s."lastSeenAt" < ${ago(config.SESSION_STAFF_IDLE_SECONDS)}))`;
}
