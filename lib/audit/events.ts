import type { Context } from "#lib/model/context";
import type { AuditDraft, AuditEvent } from "#lib/model/event";
import { auditedNetwork } from "#lib/platform/ip";

export function stampEvent({ visitor, config, now }: Context, userId: string, draft: AuditDraft): AuditEvent {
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

/** Mirrors committed events to the log and the metrics. */
export function publishEvents({ log, metrics }: Context, events: AuditEvent[]): void {
  for (const event of events) {
    log.info(event, "audit");
    const factor = event.factorType ?? "none";
    metrics.events.inc({ outcome: event.outcome, factor });
    if (event.outcome === "SUCCESS" && event.factorFallback) metrics.fallbacks.inc({ factor });
  }
}
