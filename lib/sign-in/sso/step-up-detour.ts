import { LINKS } from "#lib/links/links";
import { hasMfa } from "#lib/model/holdings";
import type { Verification, Visit } from "#lib/model/session";

/**
 * A reader who came by single sign-on may have neither password nor factor to step up with.
 * This is the page that helps them instead, or null for everyone else.
 */
export function stepUpDetour(visit: Visit, verification: Verification | null): string | null {
  const action = verification?.action;
  if (!action || visit.account.passwordHash || hasMfa(visit)) return null;
  if (action === "change-password") return LINKS.reset.askAt;
  // Signing on again proves nothing unless the provider says when. Without that, a mailed code is on offer.
  return visit.session.proof?.level === "none" ? "/sign-in/confirm" : null;
}
