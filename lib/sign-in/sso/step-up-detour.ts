import { hasMfa } from "#lib/model/holdings";
import type { Verification, Visit } from "#lib/model/session";

/**
 * A reader who came by single sign-on may have neither password nor factor to step up with.
 * This is the page that has them sign on again, or null for everyone else.
 */
export function stepUpDetour(visit: Visit, verification: Verification | null): string | null {
  const { account, session } = visit;
  if (!verification?.action || account.passwordHash || hasMfa(visit) || session.via === "code") return null;
  // Signing on again proves nothing unless the provider says when it last checked the person. If it does not, the
  // reader is offered a mailed code.
  return session.proof?.level === "none" ? "/sign-in/confirm" : null;
}
