/*
 * A tab that begins a change of factors while its verification is fresh gets a ticket. With the ticket, it can finish
 * the change with no further code. The ticket travels in that tab's URL and forms, and never in a cookie. So a copy
 * of the cookies gains nothing once the verification is old.
 */
import { lacks } from "#lib/mfa/step-up/access";
import type { Services } from "#lib/model/context";
import { realFactors } from "#lib/model/holdings";
import { isRecovering } from "#lib/model/recovery";
import type { Visit } from "#lib/model/session";
import { sameSecret } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";

type Purpose = "add" | `remove-all-but:${string}`;

/** A ticket is bound to the account's factors, so it stops working as soon as one is added or removed. */
function ticketAt({ keys }: Services, visit: Visit, purpose: Purpose, at: number): string {
  const held = realFactors(visit).map(({ id }) => id);
  return `${at}.${keys.hash("ticket", purpose, at, visit.session.id, ...held)}`;
}

/** Checks nothing. The caller must have just checked that the visitor may have this ticket. */
export const issueTicket = (services: Services, visit: Visit, purpose: Purpose) =>
  ticketAt(services, visit, purpose, services.now());

export function holdsTicket(services: Services, visit: Visit, purpose: Purpose, ticket = ""): boolean {
  const at = Number.parseInt(ticket);
  const isInTime = services.now() - at < services.config.MFA_SET_UP_SECONDS * SECOND;
  return isInTime && sameSecret(ticket, ticketAt(services, visit, purpose, at));
}

/**
 * Returns `shown` if that ticket is valid, or else a new ticket if the last verification is still fresh. In the last
 * step of a recovery, the password that opened the session counts as that verification.
 */
export function ticketToAdd(services: Services, visit: Visit, shown?: string): string | undefined {
  if (holdsTicket(services, visit, "add", shown)) return shown;
  const isFresh = isRecovering(services, visit)
    ? services.now() - visit.session.createdAt.getTime() < services.config.MFA_STEP_UP_SECONDS * SECOND
    : !lacks(services, visit, "change-factors");
  return isFresh ? issueTicket(services, visit, "add") : undefined;
}
