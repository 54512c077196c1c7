import { lacks } from "#lib/mfa/step-up/access";
import type { Services } from "#lib/model/context";
import { highest, reaches } from "#lib/model/factor-types";
import { hasRole } from "#lib/model/roles";
import type { Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { assuranceOf, canMeet, FRESH_ACR, meets, type Assurance, type Need } from "./assurance.ts";
import { subjectOf } from "./claims.ts";
import type { Client } from "./clients.ts";
import type { Demand } from "./demand.ts";

/** Something that the visitor can settle on a page of ours. */
export type Obstacle =
  { verdict: "step-up"; need: Need } | { verdict: "sign-in" | "confirm" | "subscribe" | "set-up" };

type Verdict =
  | { verdict: "admit"; assurance: Assurance; acr: string }
  | { verdict: "refuse"; reason: "unknown-acr" | "other-account" | "role" }
  | Obstacle;

interface Request extends Demand, Pick<Client, "entitlement"> {
  askedAt: number;
  /** The reader must be shown which account is signed in, before anything is judged about that account. */
  mustChooseAccount: boolean;
  /** The reader must press "Continue", as the last step before the client. */
  mustConfirm: boolean;
}

export const isEntitled = ({ account }: Visit, entitlement: string | null) =>
  entitlement === null || account.entitlements.includes(entitlement);

/** Whether a live session may hold a client's tokens at all. It is asked again at every use of a token. */
export function mayHoldTokens(services: Services, client: Client, visit: Visit): boolean {
  const { mfaLevel, proof } = visit.session;
  return (
    !lacks(services, visit, "signed-in") &&
    hasRole(visit.account.role, client.leastRole) &&
    reaches(highest([mfaLevel, proof?.level ?? "none"]), client.leastLevel) &&
    isEntitled(visit, client.entitlement)
  );
}

/**
 * Decides whether a visitor may enter the client that sent them, or what they must do first. It reads and writes
 * nothing.
 */
export function judge(services: Services, visit: Visit | null, request: Request): Verdict {
  const { options, subject, leastRole } = request;
  if (options.length === 0) return { verdict: "refuse", reason: "unknown-acr" };
  if (visit?.session.state !== "full") return { verdict: "sign-in" };
  if (request.mustChooseAccount) return { verdict: "confirm" };
  if (subject !== undefined && subject !== subjectOf(visit.account))
    return { verdict: "refuse", reason: "other-account" };
  if (!hasRole(visit.account.role, leastRole)) return { verdict: "refuse", reason: "role" };
  if (!isEntitled(visit, request.entitlement)) return { verdict: "subscribe" };
  if (lacks(services, visit, "signed-in")) return { verdict: "set-up" };

  const assurance = assuranceOf(services, visit);
  const isRecent = services.now() - assurance.at < services.config.MFA_STEP_UP_SECONDS * SECOND;
  const met = options.find(({ acr, need }) => meets(assurance, need) && (acr !== FRESH_ACR || isRecent));
  if (met && isFresh(services, assurance, request)) {
    if (request.mustConfirm) return { verdict: "confirm" };
    return { verdict: "admit", assurance, acr: met.acr ?? `urn:presspass:${assurance.level}` };
  }
  const inReach = options.find(({ need }) => canMeet(visit, need));
  return inReach ? { verdict: "step-up", need: inReach.need } : { verdict: "set-up" };
}

function isFresh(
  { config, now }: Services,
  { at, isDated }: Assurance,
  { maxAge, askedAt }: Request,
): boolean {
  if (maxAge === undefined) return true;
  // Returning from a verification takes a moment. So one made for this request meets even `max_age=0`, for a while.
  const seconds = at > askedAt ? Math.max(maxAge, config.MFA_STEP_UP_SECONDS) : maxAge;
  return isDated && now() - at < seconds * SECOND;
}
