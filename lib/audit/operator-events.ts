import type { Context } from "#lib/model/context";
import { BY_COMMAND, type AuditDraft } from "#lib/model/event";
import type { Queryable } from "#lib/platform/database/client";
import { publishEvents, stampEvent } from "./events.ts";

/** Records what a command did to the site as a whole, where no account's history can hold the event. */
export async function recordOperatorEvent(ctx: Context, db: Queryable, draft: AuditDraft): Promise<void> {
  const event = stampEvent(ctx, null, { ...draft, details: { by: BY_COMMAND, ...draft.details } });
  const { outcome, userAgent, details, timestamp } = event;
  await db.operatorEvent.create({ data: { outcome, userAgent, details, timestamp } });
  publishEvents(ctx, [event]);
}
