import type { AuditEvent } from "#lib/model/event";

/** An event from any of the `EVENT_SOURCES`. Only an event in an account's chain has a `sequence` and a `hash`. */
export interface EventRow extends AuditEvent<string | null> {
  id: bigint;
  sequence: number | null;
  hash: string | null;
}

/** The columns of audit_events, apart from the id that PostgreSQL gives. */
export const EVENT_COLUMNS = `"userId", sequence, outcome, "factorType", "factorFallback", ip, "userAgent", details, timestamp, hash`;

/** The whole audit log is these three queries together. They have the same columns, and no id is in two. */
export const EVENT_SOURCES = {
  accounts: `SELECT id, ${EVENT_COLUMNS} FROM audit_events`,
  operator: `
    SELECT id, NULL::uuid AS "userId", NULL::int AS sequence, outcome, NULL AS "factorType",
      false AS "factorFallback", NULL AS ip, "userAgent", details, timestamp, NULL AS hash
    FROM operator_events`,
  // An account's own events are deleted with it, so its tombstone stands for the deletion.
  deletions: `
    SELECT "eventId" AS id, "accountId" AS "userId", NULL::int AS sequence, 'ACCOUNT_DELETED' AS outcome,
      NULL AS "factorType", false AS "factorFallback", NULL AS ip, '' AS "userAgent",
      jsonb_build_object('by', "deletedBy") AS details, "deletedAt" AS timestamp, NULL AS hash
    FROM account_roll WHERE "eventId" IS NOT NULL`,
};
