import type { Context } from "#lib/model/context";
import type { AuditDraft, AuditEvent } from "#lib/model/event";
import { auditedNetwork } from "#lib/platform/ip";

/** `userId` is null for an event that belongs to no account. */
export type PublishedEvent = AuditEvent<string | null>;

export function stampEvent<UserId extends string | null>(
  { visitor, config, now }: Context,
  userId: UserId,
  draft: AuditDraft,
): AuditEvent<UserId> {
  const { ip, userAgent } = visitor;
  return {
    userId,
    outcome: draft.outcome,
    factorType: draft.factorType ?? null,
    factorFallback: draft.factorFallback ?? false,
    ip: ip && !config.AUDIT_FULL_ADDRESS ? auditedNetwork(ip) : ip,
    userAgent,
    details: draft.details ?? {},
    timestamp: new Date(now()),
  };
}

/** A context may ask to hear of each event once it is committed. `upkeep/relay-events.ts` does. */
export type Publisher = Context & { onEvent?(event: PublishedEvent): void };

/** Mirrors committed events to the log and the metrics. */
export function publishEvents({ log, metrics, onEvent }: Publisher, events: PublishedEvent[]): void {
  for (const event of events) {
    log.info(event, "audit");
    onEvent?.(event);
    const factor = event.factorType ?? "none";
    metrics.events.inc({ outcome: event.outcome, factor });
    if (event.outcome === "SUCCESS" && event.factorFallback) metrics.fallbacks.inc({ factor });
  }
}
