import { randomUUID } from "node:crypto";
import { changeAccount } from "#lib/accounts/change";
import { commit } from "#lib/accounts/commit";
import type { ClientSession } from "#lib/generated/client";
import type { Context, Services } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import { STAFF_ROLES } from "#lib/model/roles";
import { SECOND } from "#lib/platform/time";
import { hasReachedCap } from "#lib/throttle/repeats";
import type { Assurance } from "./assurance.ts";
import type { Client } from "./clients.ts";
import { lookUp, type Holder, type Standing } from "./look-up.ts";

/**
 * Ties a session to a client. It is audited once for each sign-in or verification that the client is told of,
 * so passing through again writes nothing.
 */
export async function enterClient(
  ctx: Context,
  client: Client,
  standing: Standing,
  assurance: Assurance,
): Promise<Holder | "ended" | "too-often"> {
  const { entered: known, visit } = standing;
  const { account, session } = visit;
  if (known?.authenticatedAt.getTime() === assurance.at) return { ...standing, entered: known };
  // Each new row will cost a logout job. Capping the rows caps the jobs, and no logout is ever left unsent.
  const costsLogout = !known && client.backchannelLogoutUri !== null;
  if (costsLogout && hasReachedCap(ctx, account.repeats, "SITE_ENTERED")) return "too-often";

  const entered = {
    id: known?.id ?? randomUUID(),
    grantId: known?.grantId ?? randomUUID(),
    sessionId: session.id,
    accountId: account.id,
    clientId: client.id,
    authenticatedAt: new Date(assurance.at),
  };
  const event: AuditDraft = {
    outcome: "SITE_ENTERED",
    details: { client: client.id, level: assurance.level },
  };
  if (await commit(ctx, account, { enterClient: entered, events: [event] })) return { ...standing, entered };

  // The account has changed since it was read, and that change may have revoked this cookie.
  const { session: latest } = await lookUp(ctx, { clientId: client.id, sessionId: session.id });
  const { tokenHash, previousTokenHash } = latest?.visit.session ?? {};
  if (!latest || ![tokenHash, previousTokenHash].includes(session.tokenHash)) return "ended";
  return enterClient(ctx, client, latest, assurance);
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

/**
 * An expired session keeps its row until it is pruned, and its sites must not wait that long for their logouts.
 * The condition repeats `hasExpired` in SQL.
 */
export function endLapsedClientSessions({ db, config, now }: Services): Promise<number> {
  const ago = (seconds: number) => new Date(now() - seconds * SECOND);
  return db.$executeRaw`
    DELETE FROM client_sessions entered USING sessions s JOIN accounts a ON a.id = s."accountId"
    WHERE s.id = entered."sessionId" AND (
      s."expiresAt" < ${ago(0)} OR a.role = ANY (${STAFF_ROLES}::"Role"[]) AND (
        s."createdAt" < ${ago(config.SESSION_STAFF_SECONDS)} OR
        s."lastSeenAt" < ${ago(config.SESSION_STAFF_IDLE_SECONDS)}))`;
}
