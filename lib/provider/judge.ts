import { lacks } from "#lib/mfa/step-up/access";
import type { Services } from "#lib/model/context";
import { hasRole, type Role } from "#lib/model/roles";
import type { Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { assuranceOf, canMeet, FRESH_ACR, meets, type Assurance, type Need } from "./assurance.ts";
import type { Demand } from "./demand.ts";

export type Verdict =
  | { verdict: "admit"; visit: Visit; assurance: Assurance; acr: string }
  | { verdict: "step-up"; need: Need }
  | { verdict: "sign-in" | "set-up" | "unknown-acr" | "other-account" | "role" };

/** Whether a live session may hold a client's tokens at all. It is asked again at every use of one. */
export const mayHoldTokens = (services: Services, leastRole: Role, visit: Visit) =>
  !lacks(services, visit, "signed-in") && hasRole(visit.account.role, leastRole);

/** Pure: what stands between a visitor and the client that sent them. */
export function judge(
  services: Services,
  visit: Visit | null,
  demand: Demand & { askedAt: number },
): Verdict {
  const { options, subject, leastRole } = demand;
  if (options.length === 0) return { verdict: "unknown-acr" };
  if (visit?.session.state !== "full") return { verdict: "sign-in" };
  if (subject !== undefined && subject !== visit.account.id) return { verdict: "other-account" };
  if (!hasRole(visit.account.role, leastRole)) return { verdict: "role" };
  if (lacks(services, visit, "signed-in")) return { verdict: "set-up" };

  const assurance = assuranceOf(services, visit);
  const isRecent = services.now() - assurance.at < services.config.MFA_STEP_UP_SECONDS * SECOND;
  const met = options.find(({ acr, need }) => meets(assurance, need) && (acr !== FRESH_ACR || isRecent));
  if (met && isFresh(services, assurance, demand)) {
    return { verdict: "admit", visit, assurance, acr: met.acr ?? `urn:presspass:${assurance.level}` };
  }
  const inReach = options.find(({ need }) => canMeet(visit, need));
  return inReach ? { verdict: "step-up", need: inReach.need } : { verdict: "set-up" };
}

function isFresh(
  { config, now }: Services,
  { at, isDated }: Assurance,
  { maxAge, askedAt }: Demand & { askedAt: number },
): boolean {
  if (maxAge === undefined) return true;
  // The way back takes a moment, so a verification made for this request does for any `max_age`, for a while.
  const seconds = at > askedAt ? Math.max(maxAge, config.MFA_STEP_UP_SECONDS) : maxAge;
  return isDated && now() - at < seconds * SECOND;
}
