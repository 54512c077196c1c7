import { requiredLevel } from "#lib/mfa/pipeline/offers";
import type { Context, Services } from "#lib/model/context";
import { methodCounts, owedFactor } from "#lib/model/factor-policy";
import { reaches } from "#lib/model/factor-types";
import { hasRole, usesConsole } from "#lib/model/roles";
import {
  roleNeededFor,
  SENSITIVE_ACTIONS,
  type Rule,
  type SensitiveAction,
} from "#lib/model/sensitive-actions";
import type { Fields, Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { consume, findGrant, parkedFor, type SentForm } from "./grants.ts";

/** "own-security" is like "signed-in", but is also open to an account that must still set up a factor. */
export type SessionAccess = "signed-in" | "own-security" | SensitiveAction;

/** What a visitor still needs before they get what they asked for. */
export type Lack = "sign-in" | "second-factor" | "set-up" | "role" | "step-up" | "consent";

/** What the visitor still needs, or null if nothing. It only reads. A form passes the `fields` that it would act on. */
export function lacks(
  services: Services,
  visit: Visit | null,
  access: SessionAccess,
  fields?: Fields,
): Lack | null {
  if (!visit) return "sign-in";
  if (visit.session.state !== "full") return "second-factor";
  if (access === "own-security") return null;
  if (access !== "change-factors" && owedFactor(services.config, visit)) return "set-up";
  if (access === "signed-in") return null;

  if (!hasRole(visit.account.role, roleNeededFor(services.config, access))) return "role";
  if (!isProven(services, visit, access, fields)) return "step-up";
  const isInConsole = usesConsole(SENSITIVE_ACTIONS[access].role);
  return isInConsole && access !== "admin-consent" && !visit.session.consentAt ? "consent" : null;
}

function isProven(services: Services, visit: Visit, action: SensitiveAction, fields?: Fields): boolean {
  const { config, now } = services;
  const { maxAge, singleUse }: Rule = SENSITIVE_ACTIONS[action];
  const { proof } = visit.session;
  if (!proof || maxAge === "never" || !reaches(proof.level, requiredLevel(visit, action))) return false;
  const { factorTypes } = visit.session;
  if (factorTypes.length > 0 && !factorTypes.some((type) => methodCounts(config, visit, action, type)))
    return false;
  if (singleUse) return findGrant(services, visit.session, action, fields) !== undefined;
  return maxAge === "session" || now() - proof.at < config.MFA_STEP_UP_SECONDS * SECOND;
}

export const isSingleUse = (access: SessionAccess): access is SensitiveAction =>
  access !== "signed-in" && access !== "own-security" && SENSITIVE_ACTIONS[access].singleUse;

/** Like `lacks`, but also uses up the grant and the parked form. Of several racing requests, one succeeds. */
export async function authorise(
  ctx: Context,
  visit: Visit | null,
  access: SessionAccess,
  sent: SentForm = {},
): Promise<Lack | null> {
  const lack = lacks(ctx, visit, access, sent.fields);
  if (lack || !visit) return lack;
  const grantFor = isSingleUse(access) ? access : undefined;
  return (await consume(ctx, visit.session, sent, grantFor)) ? null : "step-up";
}

/** The values for a form that a step-up interrupted. `resume` means that the step-up was passed and is still valid. */
export function interruptedForm(ctx: Context, visit: Visit, form: string) {
  const found = parkedFor(ctx, visit.session, form);
  if (!found) return undefined;
  const { fields, action, verified, ranOut } = found;
  const resume = verified && !lacks(ctx, visit, action, fields);
  return { fields, resume, ranOut: ranOut || (verified && !resume) };
}
