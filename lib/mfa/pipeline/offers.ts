import { randomUUID } from "node:crypto";
import { awaitsFirstSignIn } from "#lib/accounts/imported/first-sign-in";
import { VERIFIERS } from "#lib/mfa/factors/registry";
import type { Profile } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { methodCounts, owedFactor } from "#lib/model/factor-policy";
import { FACTOR_TYPES, levelOf, reaches, type Method, type MfaLevel } from "#lib/model/factor-types";
import { activeOfType, bestLevel, hasMfa, lacksRecoveryCodes } from "#lib/model/holdings";
import { leadingTo, withQuery } from "#lib/model/paths";
import { SENSITIVE_ACTIONS, type SensitiveAction } from "#lib/model/sensitive-actions";
import type { Progress, Verification } from "#lib/model/session";

export const setUpPath = (returnTo: string) => withQuery("/account/security", { returnTo });

/** Whoever owes a factor goes to set it up before anything else. An imported reader is offered backup codes, once. */
export function landingFor({ config }: Services, profile: Profile, returnTo: string): string {
  if (owedFactor(config, profile))
    return returnTo.startsWith("/account/security") ? returnTo : setUpPath(returnTo);
  const offersCodes = awaitsFirstSignIn(profile.account) && lacksRecoveryCodes(profile);
  return offersCodes ? leadingTo("/account/security/first-codes", returnTo) : returnTo;
}

export function requiredLevel(profile: Profile, action: SensitiveAction): MfaLevel {
  return SENSITIVE_ACTIONS[action].level === "strong" ? "strong" : bestLevel(profile);
}

type Asking = Pick<Verification, "action" | "via" | "passed" | "firstOffered">;

/** After a reset or a single sign-on, the mailbox may have been all that the first factor took. */
const barsEmail = ({ account }: Profile, { via }: Asking) =>
  account.emailCodesBarred || (via === "sso" && account.passwordHash !== null);

/** What this verification accepts now: the first offered, then the rest, strongest first. */
export function offeredMethods(services: Services, profile: Profile, asking: Asking): Method[] {
  const { action, passed, firstOffered } = asking;
  const { account, factors } = profile;
  const isSecond = passed.length > 0;
  if (action && !isSecond && !hasMfa(profile)) {
    if (account.passwordHash) return ["PASSWORD"];
    // They came by single sign-on, from a provider that may not say when they last proved themselves.
    return services.senders.mail ? ["EMAIL"] : [];
  }

  const needed = action && !isSecond ? requiredLevel(profile, action) : "none";
  const offered = FACTOR_TYPES.filter((type) => {
    if (passed.includes(type) || !reaches(levelOf(type), needed)) return false;
    if (!isSecond && !methodCounts(services.config, profile, action, type)) return false;
    // No password was given, so no other factor may finish this sign-in.
    if (asking.via === "passkey" && type !== "WEBAUTHN") return false;
    if (type === "EMAIL" && !isSecond && barsEmail(profile, asking)) return false;
    const active = activeOfType(profile, type);
    // As a second factor the confirmed address will do, set up or not, so that nobody is stranded.
    const standsIn =
      type === "EMAIL" && isSecond && !factors.some((e) => e.type === type && e.status === "disabled");
    return (active.length > 0 || standsIn) && (VERIFIERS[type].isUsable?.(services, active) ?? true);
  });
  if (isSecond) return offered;
  return offered.toSorted((a, b) => Number(b === firstOffered) - Number(a === firstOffered));
}

/** The start of a sign-in or a step-up. Under raised risk the strongest factor comes first, not the preferred. */
export function newProgress(
  services: Services,
  profile: Profile,
  { raised, ...purpose }: Pick<Verification, "action" | "via"> & { raised: boolean },
): Progress {
  const preferred = raised ? null : profile.account.preferredFactor;
  const [firstOffered = null] = offeredMethods(services, profile, {
    ...purpose,
    passed: [],
    firstOffered: preferred,
  });
  return {
    id: randomUUID(),
    startedAt: services.now(),
    firstOffered,
    passed: [],
    reasons: [],
    challenges: {},
  };
}
