import type { Account } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { hasExpired, type Session } from "#lib/model/session";

/** Where an account is signed in now, and how many devices it trusts. */
export async function liveSessionsOf({ db, config, now }: Services, account: Account) {
  const where = { accountId: account.id, expiresAt: { gt: new Date(now()) } };
  const [rows, trustedDevices] = await Promise.all([
    db.session.findMany({ where, orderBy: { lastSeenAt: "desc" } }),
    db.trustedDevice.count({ where }),
  ]);
  const sessions = (rows as unknown as Session[]).filter(
    (each) => !hasExpired(config, account.role, each, now()),
  );
  return { sessions, trustedDevices };
}
