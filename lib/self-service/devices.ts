import { changeAccount } from "#lib/accounts/change";
import type { Context } from "#lib/model/context";
import { hasExpired, type Session, type Visit } from "#lib/model/session";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { holdsCurrentToken } from "#lib/session/is-signed-in";

const MOST_LISTED = 50;

/** This session first, then the rest by last use. */
export async function liveSessions(
  { db, config, now }: Context,
  { account, session }: Visit,
): Promise<Session[]> {
  const others = await db.session.findMany({
    where: {
      accountId: account.id,
      state: "full",
      id: { not: session.id },
      expiresAt: { gt: new Date(now()) },
    },
    orderBy: { lastSeenAt: "desc" },
    take: MOST_LISTED,
  });
  const live = (others as unknown as Session[]).filter(
    (each) => !hasExpired(config, account.role, each, now()),
  );
  return [session, ...live];
}

export function trustedDevices({ db, now }: Context, { account }: Visit) {
  return db.trustedDevice.findMany({
    where: { accountId: account.id, expiresAt: { gt: new Date(now()) } },
    orderBy: { lastUsedAt: "desc" },
    take: MOST_LISTED,
  });
}

/** Ends one other session or, with no id, all other sessions. */
export function endOtherSessions(ctx: Context, { account, session }: Visit, id?: string): Promise<void> {
  return changeAccount(ctx, account.id, async (change) => {
    if (!(await holdsCurrentToken(change.tx, session))) return;
    const named = { accountId: account.id, id: { equals: id, not: session.id } };
    const count = id
      ? (await change.tx.session.deleteMany({ where: named })).count
      : await endWhatChangeEnds(ctx, change, "end-all", session);
    if (count > 0 || !id) change.audit({ outcome: "SESSIONS_ENDED", details: { count } });
  });
}

/** Forgets one trusted device or, with no id, all of them. */
export function forgetDevices(ctx: Context, { account }: Visit, id?: string): Promise<void> {
  return changeAccount(ctx, account.id, async ({ tx, audit }) => {
    const { count } = await tx.trustedDevice.deleteMany({ where: { accountId: account.id, id } });
    if (count > 0) audit({ outcome: "TRUST_ENDED", details: { count } });
  });
}
