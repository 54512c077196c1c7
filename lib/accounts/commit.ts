import { chainEvents } from "#lib/audit/chain";
import { publishEvents, stampEvent } from "#lib/audit/events";
import { EVENT_COLUMNS } from "#lib/audit/sources";
import { Prisma, type ClientSession, type TrustedDevice } from "#lib/generated/browser";
import { insertJobs, jobRows } from "#lib/jobs/queue";
import type { Account, Factor } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import type { JobDraft } from "#lib/model/job";
import type { Session } from "#lib/model/session";
import type { Queryable } from "#lib/platform/database/client";
import { capRepeats } from "#lib/throttle/repeats";
import { departureHash } from "./departures.ts";
import { webhooksForWrite } from "./webhooks.ts";

/** The columns that a change may write. The types and the SQL below both follow from these lists. */
const WRITABLE = {
  account: columnsExcept(Prisma.AccountScalarFieldEnum, ["id", "subject", "createdAt", "version"]),
  session: columnsExcept(Prisma.SessionScalarFieldEnum, ["id", "accountId", "via", "createdAt"]),
  factor: ["status", "data", "lastUsedAt"] as const,
};

function columnsExcept<Column extends string, Fixed extends Column>(
  table: Record<Column, string>,
  fixed: Fixed[],
) {
  const all = Object.keys(table) as Column[];
  return all.filter((column): column is Exclude<Column, Fixed> => !fixed.includes(column as Fixed));
}

export type AccountPatch = Partial<Pick<Account, (typeof WRITABLE.account)[number]>>;
export type SessionPatch = Pick<Session, "id"> & Partial<Pick<Session, (typeof WRITABLE.session)[number]>>;
export type FactorPatch = Pick<Factor, "id"> & Partial<Pick<Factor, (typeof WRITABLE.factor)[number]>>;

/** Everything that one operation changes about an account. Either all of it is written, or none of it. */
export interface Changes {
  account?: AccountPatch;
  factors?: FactorPatch[];
  session?: SessionPatch;
  endSession?: string;
  trustDevice?: TrustedDevice;
  endTrust?: boolean;
  enterClient?: ClientSession;
  events?: AuditDraft[];
  jobs?: JobDraft[];
}

/** Sets each column to its value in `json`. A column that `json` leaves out keeps its value. */
function patch(alias: string, json: string, names: readonly string[]): string {
  const columns = names.map((name) => `"${name}"`).join(", ");
  return `(${columns}) = (SELECT ${columns} FROM jsonb_populate_record(${alias}, ${json}))`;
}

// This returns a row only if nobody has changed the account since it was read. Every other part of the
// statement joins that row (`won`), so without it nothing is written.
const WON = `
  UPDATE accounts a SET version = version + 1, ${patch("a", "$3::jsonb -> 'account'", WRITABLE.account)}
  WHERE id = $1 AND version = $2 RETURNING id`;

/** Side effects that are derived from the change itself, so that no feature can forget them. */
interface Consequences {
  /** These jobs belong to no account, so they are still sent if the account is deleted. */
  webhooks: JobDraft[];
  /** The hash of the account's old e-mail address. It stops a repeated import from creating that account again. */
  departure?: string;
}

function consequencesOf(ctx: Context, account: Account, changes: Changes): Consequences {
  const isNew = changes.events?.some(({ outcome }) => outcome === "ACCOUNT_CREATED") ?? false;
  const isMoving = (changes.account?.email ?? account.email) !== account.email;
  return {
    webhooks: webhooksForWrite(ctx, account, changes.account, isNew),
    departure: isMoving ? departureHash(ctx.keys, "email", account.email) : undefined,
  };
}

type Part = Exclude<keyof Changes, "account"> | "departure";

const PARTS: Record<Part, string> = {
  factors: `
    UPDATE factors f SET ${patch("f", "change", WRITABLE.factor)}
    FROM won, jsonb_array_elements($3 -> 'factors') AS change
    WHERE f."accountId" = $1 AND f.id = (change ->> 'id')::uuid`,
  session: `
    UPDATE sessions s SET ${patch("s", "$3 -> 'session'", WRITABLE.session)}
    FROM won WHERE s.id = ($3 #>> '{session,id}')::uuid AND s."accountId" = won.id`,
  endSession: `
    DELETE FROM sessions s USING won WHERE s.id = ($3 ->> 'endSession')::uuid AND s."accountId" = won.id`,
  endTrust: `DELETE FROM trusted_devices d USING won WHERE d."accountId" = $1`,
  trustDevice: `
    INSERT INTO trusted_devices
    SELECT d.* FROM won, jsonb_populate_record(NULL::trusted_devices, $3 -> 'trustDevice') d`,
  // If the session or the client is being deleted, this waits for the deletion, and then inserts nothing.
  enterClient: `
    INSERT INTO client_sessions (id, "sessionId", "clientId", "accountId", "grantId", "authenticatedAt")
    SELECT e.id, s.id, c.id, won.id, e."grantId", e."authenticatedAt"
    FROM won, jsonb_populate_record(NULL::client_sessions, $3 -> 'enterClient') e, sessions s, clients c
    WHERE s.id = ($3 #>> '{enterClient,sessionId}')::uuid AND c.id = e."clientId" FOR KEY SHARE OF s, c
    ON CONFLICT ("sessionId", "clientId") DO UPDATE SET "authenticatedAt" = excluded."authenticatedAt"`,
  events: `
    INSERT INTO audit_events (${EVENT_COLUMNS}) SELECT ${EVENT_COLUMNS}
    FROM won, jsonb_populate_recordset(NULL::audit_events, $3 -> 'events')`,
  jobs: insertJobs("$3 -> 'jobs'", "won"),
  departure: `INSERT INTO departures SELECT $3 ->> 'departure' FROM won ON CONFLICT DO NOTHING`,
};

/** Builds one statement from only the parts that have work, because even an empty part costs PostgreSQL time. */
function statementFor(changes: Partial<Record<Part, unknown>>): string {
  const hasWork = (change: unknown) => (Array.isArray(change) ? change.length > 0 : Boolean(change));
  const all = Object.keys(PARTS) as Part[];
  const parts = all.filter((part) => hasWork(changes[part]));
  return `-- prepare: commit-${parts.map((part) => all.indexOf(part)).join("")}
    WITH won AS (${WON})${parts.map((part) => `, "write_${part}" AS (${PARTS[part]})`).join("")}
    SELECT id FROM won`;
}

/**
 * Returns null if `account` is out of date. Otherwise it returns a function that sends the events to the log
 * and the metrics. Call that function once the write has been committed.
 */
export async function writeChanges(
  ctx: Context,
  db: Queryable,
  account: Account,
  changes: Changes,
): Promise<(() => void) | null> {
  const { repeats, ...kept } = await capRepeats(ctx, db, account.repeats, changes);
  const timestamp = new Date(ctx.now());
  const stamp = (drafts: AuditDraft[] = []) =>
    drafts.map((draft) => ({ ...stampEvent(ctx, account.id, draft), timestamp }));
  // The log and the metrics get every event, even one that is past its cap and is not stored.
  const stamped = stamp(changes.events);
  const { events, ...chain } = chainEvents(ctx.keys, account, stamp(kept.events));
  const { webhooks, departure } = consequencesOf(ctx, account, changes);
  const jobs = [...jobRows(kept.jobs, account.id, ctx.now()), ...jobRows(webhooks, null, ctx.now())];
  const written = { ...changes, account: { ...changes.account, ...chain, repeats }, events, jobs, departure };
  const document = JSON.stringify(written);
  const won = await db.$queryRawUnsafe<unknown[]>(
    statementFor(written),
    account.id,
    account.version,
    document,
  );
  return won.length > 0 ? () => publishEvents(ctx, stamped) : null;
}

/**
 * Writes the changes in one round trip, with no lock held since the account was read. Returns false if the
 * account has changed meanwhile: the caller must then read it again and decide again.
 */
export async function commit(ctx: Context, account: Account, changes: Changes): Promise<boolean> {
  const publish = await writeChanges(ctx, ctx.db, account, changes);
  publish?.();
  return publish !== null;
}
