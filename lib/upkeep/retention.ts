import type { Context } from "#lib/model/context";
import { DAY, HOUR, SECOND } from "#lib/platform/time";
import { PARTIAL_COOKIE_SECONDS } from "#lib/session/cookies";

const ROWS_AT_ONCE = 5000;

interface Rule {
  table: string;
  /** Picks the rows, given the cut-off as $1. */
  where: string;
  keptMs: number;
  /** A column to empty, where the row itself stays. */
  clear?: string;
}

const begunBefore = (column: string, field: string) =>
  `to_timestamp((${column} ->> '${field}')::bigint / 1000) < $1`;

function rules({ config }: Context): Rule[] {
  const expired = `"expiresAt" < $1`;
  const stepUpKeptMs = config.MFA_PARTIAL_SESSION_SECONDS * SECOND + DAY;
  return [
    { table: "sessions", where: `state = 'full' AND ${expired}`, keptMs: 0 },
    // A partial session is kept for as long as its cookie lasts, so that its holder can be told why they must start
    // again.
    { table: "sessions", where: `state = 'partial' AND ${expired}`, keptMs: PARTIAL_COOKIE_SECONDS * SECOND },
    // A step-up that was abandoned. Release 0.1.0 kept it in the column `verification`.
    {
      table: "sessions",
      clear: "verification",
      where: `state = 'full' AND ${begunBefore("verification", "startedAt")}`,
      keptMs: stepUpKeptMs,
    },
    {
      table: "sessions",
      clear: `"stepUps"`,
      where: begunBefore(`"stepUps" -> 0`, "startedAt"),
      keptMs: stepUpKeptMs,
    },
    { table: "sessions", clear: "parked", where: begunBefore("parked", "at"), keptMs: HOUR },
    {
      table: "factors",
      where: `status = 'pending' AND "createdAt" < $1`,
      keptMs: config.MFA_PAIRING_SECONDS * SECOND + DAY,
    },
    { table: "trusted_devices", where: expired, keptMs: 0 },
    { table: "throttles", where: `${expired} AND "blockedUntil" < $1`, keptMs: 0 },
    { table: "sign_in_flows", where: expired, keptMs: 0 },
    { table: "form_receipts", where: expired, keptMs: 0 },
    { table: "spent_challenges", where: expired, keptMs: 0 },
    { table: "client_tokens", where: expired, keptMs: 0 },
    { table: "long_requests", where: expired, keptMs: 0 },
    { table: "address_changes", where: expired, keptMs: 0 },
    { table: "links", where: expired, keptMs: 0 },
    { table: "operator_events", where: "timestamp < $1", keptMs: config.AUDIT_RETENTION_DAYS * DAY },
    { table: "deliveries", where: "at < $1", keptMs: 30 * DAY },
    { table: "sign_in_waits", where: "at < $1", keptMs: DAY },
    { table: "outbox_messages", where: `"createdAt" < $1`, keptMs: DAY },
  ];
}

/** Removes expired data in short statements that skip locked rows. Returns the number of rows for each table. */
export async function pruneExpired(ctx: Context): Promise<Record<string, number>> {
  const pruned: Record<string, number> = {};
  for (const { table, where, keptMs, clear } of rules(ctx)) {
    const statement = `${clear ? `UPDATE ${table} SET ${clear} = NULL` : `DELETE FROM ${table}`}
      WHERE ctid = ANY (ARRAY(SELECT ctid FROM ${table} WHERE ${where} LIMIT ${ROWS_AT_ONCE} FOR UPDATE SKIP LOCKED))`;
    for (let count = ROWS_AT_ONCE; count === ROWS_AT_ONCE;) {
      count = await ctx.db.$executeRawUnsafe(statement, new Date(ctx.now() - keptMs));
      pruned[table] = (pruned[table] ?? 0) + count;
    }
  }
  return pruned;
}
