import type { Queryable } from "#lib/platform/database/client";
import { isUuid } from "#lib/platform/uuid";
import { namesIn } from "./event-names.ts";

/** All that is left of a deleted account: its id, when it was deleted, and by whom. */
export async function findTombstone(db: Queryable, typed = "") {
  const accountId = typed.trim().toLowerCase();
  const entry = isUuid(accountId) ? await db.rollEntry.findUnique({ where: { accountId } }) : null;
  if (!entry?.deletedAt || !entry.deletedBy) return null;
  const { deletedAt, deletedBy } = entry;
  const names = await namesIn(db, [{ userId: null, details: { by: deletedBy } }]);
  return { accountId, deletedAt, deletedBy, names };
}
