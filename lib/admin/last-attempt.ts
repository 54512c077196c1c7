import { eventsOf, type StoredEvent } from "#lib/audit/history";
import type { AuditOutcome } from "#lib/model/event";
import type { Queryable } from "#lib/platform/database/client";
import { DAY } from "#lib/platform/time";
import type { Cause } from "./causes.ts";

/** Enough to look past the events between two attempts, such as codes being sent. */
const EVENTS_READ = 40;

/** What each of these events says about the latest attempt to sign in. Null means that it is no longer a problem. */
const VERDICTS: Partial<Record<AuditOutcome, (event: StoredEvent) => Cause["name"] | null>> = {
  SIGNED_IN: () => null,
  SUCCESS: () => null,
  PASSWORD_RESET: () => null,
  MFA_RESET: () => null,
  INVALID_CREDENTIALS: () => "wrongPassword",
  SSO_REFUSED: ({ details }) => details.refusal as Cause["name"],
  MFA_REQUIRED: () => "secondStepNotGiven",
  ADDITIONAL_FACTOR_REQUIRED: () => "secondStepNotGiven",
  INVALID_CODE: wrongAnswer,
  REPLAYED_CODE: wrongAnswer,
  EXPIRED_CODE: wrongAnswer,
  RISK_DENY: ({ details }) =>
    [details.reasons].flat().includes("denied-address") ? "deniedNetwork" : "deniedRisk",
};

function wrongAnswer({ details, factorType }: StoredEvent): Cause["name"] {
  if (details.via === "passkey") return "passkeyRefused";
  if (details.via === "code") return "wrongSignInCode";
  if (factorType === "PASSWORD") return "wrongPassword";
  return details.driftSeconds ? "clockIsOff" : "secondStepFailed";
}

/** How the latest attempt of the last week went wrong, if it did. It may have been a stranger's. */
export async function lastFailedAttempt(db: Queryable, userId: string, now: number): Promise<Cause | null> {
  const events = await eventsOf(db, userId, EVENTS_READ);
  const last = events.findLast(({ outcome }) => outcome in VERDICTS);
  if (!last || now - last.timestamp.getTime() > 7 * DAY) return null;
  const name = VERDICTS[last.outcome]?.(last);
  return name ? { name, at: last.timestamp.getTime() } : null;
}
