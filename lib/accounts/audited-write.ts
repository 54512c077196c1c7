import { recordOperatorEvent } from "#lib/audit/operator-events";
import type { Context } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import type { Queryable } from "#lib/platform/database/client";
import { changeAccount } from "./change.ts";

/**
 * Makes a change to the site as a whole, such as a new client, and audits it in the same transaction. The event goes
 * in the admin's history, or with no admin in the log of commands. False, with no event, if `write` changed no row.
 */
export function auditedWrite(
  ctx: Context,
  event: AuditDraft,
  adminId: string | undefined,
  write: (tx: Queryable) => Promise<{ count: number }>,
): Promise<boolean> {
  async function run(tx: Queryable, record: () => unknown) {
    const isDone = (await write(tx)).count > 0;
    if (isDone) await record();
    return isDone;
  }
  return adminId
    ? changeAccount(ctx, adminId, ({ tx, audit }) => run(tx, () => audit(event)))
    : ctx.db.$transaction((tx) => run(tx, () => recordOperatorEvent(ctx, tx, event)));
}
