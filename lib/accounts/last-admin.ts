import type { Account } from "#lib/model/account";
import type { Queryable } from "#lib/platform/database/client";

/**
 * Take this lock before the account's own, in any change that can remove an admin. Two admins who remove each other
 * lock different rows, so without it each would see the other still in place.
 */
export const lockAdmins = (tx: Queryable) =>
  tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('change-role'))`;

/** A suspended admin cannot sign in, and so does not count. */
export async function isLastAdmin(db: Queryable, { id, role, suspendedAt }: Account): Promise<boolean> {
  if (role !== "admin" || suspendedAt) return false;
  return (await db.account.count({ where: { role, suspendedAt: null, id: { not: id } } })) === 0;
}
