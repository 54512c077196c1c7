import type { Queryable } from "#lib/platform/database/client";
import { namesIn } from "./event-names.ts";
import { isAccountId } from "./search.ts";

/** All that is left of a deleted account: its id, when it was deleted, and by whom. */
export async function findTombstone(db: Queryable, typed = "") {
  const accountId = typed.trim().toLowerCase();
  const entry = isAccountId(accountId) ? await db.rollEntry.findUnique({ where: { accountId } }) : null;
  if (!entry?.deletedAt || !entry.deletedBy) return null;
  const { deletedAt, deletedBy } = entry;
  return {
    accountId,
    deletedAt,
    deletedBy,
    names: await namesIn(db, [{ userId: null, details: { by: deletedBy } }]),
  };
}
