/*
 * A ticket lets the tab that began a change of factors in time finish it with no further code. It travels in that
 * tab's address and forms, never in a cookie, so a copy of the cookies gains nothing once the verification is old.
 */
import { lacks } from "#lib/mfa/step-up/access";
import type { Services } from "#lib/model/context";
import { realFactors } from "#lib/model/holdings";
import { isRecovering } from "#lib/model/recovery";
import type { Visit } from "#lib/model/session";
import { sameSecret } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";

type Purpose = "add" | `remove-all-but:${string}`;

/** It names the factors held, so it is spent as soon as one is added or removed. */
function ticketAt({ keys }: Services, visit: Visit, purpose: Purpose, at: number): string {
  const held = realFactors(visit).map(({ id }) => id);
  return `${at}.${keys.hash("ticket", purpose, at, visit.session.id, ...held)}`;
}

/** For a caller who has just seen the visitor earn it. */
export const issueTicket = (services: Services, visit: Visit, purpose: Purpose) =>
  ticketAt(services, visit, purpose, services.now());

export function holdsTicket(services: Services, visit: Visit, purpose: Purpose, ticket = ""): boolean {
  const at = Number.parseInt(ticket);
  const isInTime = services.now() - at < services.config.MFA_SET_UP_SECONDS * SECOND;
  return isInTime && sameSecret(ticket, ticketAt(services, visit, purpose, at));
}

/**
 * The ticket shown if it is good, a new one while the last verification is fresh, and otherwise none.
 * In the last step of a recovery, the password that opened the session stands for that verification.
 */
export function ticketToAdd(services: Services, visit: Visit, shown?: string): string | undefined {
  if (holdsTicket(services, visit, "add", shown)) return shown;
  const isFresh = isRecovering(services, visit)
    ? services.now() - visit.session.createdAt.getTime() < services.config.MFA_STEP_UP_SECONDS * SECOND
    : !lacks(services, visit, "change-factors");
  return isFresh ? issueTicket(services, visit, "add") : undefined;
}
