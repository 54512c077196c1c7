import type { Account } from "#lib/model/account";
import type { AuditEvent } from "#lib/model/event";
import type { Keys } from "#lib/platform/keys";

/*
 * Each account's events form a chain: link → event hash → link → … The account's row holds only the
 * newest link. A link cannot be worked out from the stored hashes without the key, so someone who
 * drops the newest events cannot wind the row back to match.
 */

export const firstLink = (keys: Keys, accountId: string) => keys.hash("audit-start", accountId);

export const linkAfter = (keys: Keys, eventHash: string) => keys.hash("audit-link", eventHash);

export function hashEvent(keys: Keys, link: string, sequence: number, event: AuditEvent): string {
  const { userId, outcome, factorType, factorFallback, ip, userAgent, timestamp } = event;
  // PostgreSQL reorders the keys of a JSON object.
  const details = JSON.stringify(event.details, Object.keys(event.details ?? {}).sort());
  const fields = [userId, sequence, outcome, factorType, factorFallback, ip, userAgent, timestamp, details];
  return keys.hash("audit-event", link, JSON.stringify(fields));
}

export function chainEvents(
  keys: Keys,
  account: Pick<Account, "auditCount" | "auditHead">,
  added: AuditEvent[],
) {
  let { auditCount, auditHead } = account;
  const events = added.map((event) => {
    const hash = hashEvent(keys, auditHead, ++auditCount, event);
    auditHead = linkAfter(keys, hash);
    return { ...event, sequence: auditCount, hash };
  });
  return { events, auditCount, auditHead };
}

/** A position in a chain: the number of events so far, and the link that the next event's hash includes. */
export interface Position {
  sequence: number;
  link: string;
}

/**
 * Records where pruning stopped. It holds the last pruned event's hash and not the link after it, because with a link
 * someone could wind the account's row back to that point.
 */
export function anchorAt(keys: Keys, accountId: string, sequence: number, eventHash: string): string {
  return [sequence, eventHash, keys.hash("audit-anchor", accountId, sequence, eventHash)].join(".");
}

/** Where the events still kept begin. Null if the anchor was not made with the key, for this account. */
export function chainStart(
  keys: Keys,
  { id, auditAnchor }: Pick<Account, "id" | "auditAnchor">,
): Position | null {
  if (auditAnchor === null) return { sequence: 0, link: firstLink(keys, id) };
  const [count, eventHash = ""] = auditAnchor.split(".");
  const sequence = Number(count);
  if (auditAnchor !== anchorAt(keys, id, sequence, eventHash)) return null;
  return { sequence, link: linkAfter(keys, eventHash) };
}
