import { randomUUID } from "node:crypto";
import { awaitsFirstSignIn } from "#lib/accounts/imported/first-sign-in";
import { livePass } from "#lib/mfa/factors/help-desk-pass";
import { VERIFIERS } from "#lib/mfa/factors/registry";
import type { Profile } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { methodCounts, owedFactor } from "#lib/model/factor-policy";
import { FACTOR_TYPES, levelOf, reaches, type Method, type MfaLevel } from "#lib/model/factor-types";
import { activeOfType, bestLevel, hasMfa, lacksRecoveryCodes } from "#lib/model/holdings";
import { leadingTo, withQuery } from "#lib/model/paths";
import { SENSITIVE_ACTIONS, type SensitiveAction } from "#lib/model/sensitive-actions";
import type { Progress, Session, Verification } from "#lib/model/session";
import { hasOnlyEmailCodes, reachableLevel } from "#lib/model/sign-in-code";

export const setUpPath = (returnTo: string) => withQuery("/account/security", { returnTo });

/**
 * Where a reader goes after verifying. An account that must have a factor, and has none, goes to set one up first. An
 * imported reader is offered backup codes, once.
 */
export function landingFor({ config }: Services, profile: Profile, returnTo: string): string {
  if (owedFactor(config, profile))
    return returnTo.startsWith("/account/security") ? returnTo : setUpPath(returnTo);
  const offersCodes = awaitsFirstSignIn(profile.account) && lacksRecoveryCodes(profile);
  return offersCodes ? leadingTo("/account/security/first-codes", returnTo) : returnTo;
}

/** An account, with the session that is stepping up if there is one. */
type Asker = Profile & { session?: Session };

export function requiredLevel(profile: Asker, action: SensitiveAction): MfaLevel {
  return SENSITIVE_ACTIONS[action].level === "strong" ? "strong" : reachableLevel(profile);
}

type Asking = Pick<Verification, "action" | "via" | "passed" | "firstOffered">;

/**
 * Whether e-mail codes are refused, because the mailbox must never count as both steps. The mailbox alone is enough
 * to reset a password, and may be enough to get an identity at a provider.
 */
function barsEmail(profile: Profile, { via }: Asking): boolean {
  const { emailCodesBarred, passwordHash } = profile.account;
  const hasMoreThanMailbox = passwordHash !== null || bestLevel(profile) === "strong";
  return emailCodesBarred || via === "code" || (via === "sso" && hasMoreThanMailbox);
}

/**
 * A reader with no factor steps up by repeating a first step. One who signed in by mailed code may have forgotten the
 * password, and so is offered a code too.
 */
function stepUpWithoutFactor({ senders }: Services, { account, session }: Asker): Method[] {
  const byMail = senders.mail !== null && (!account.passwordHash || session?.via === "code");
  return [...(byMail ? (["EMAIL"] as const) : []), ...(account.passwordHash ? (["PASSWORD"] as const) : [])];
}

/** The methods that this verification accepts now. `firstOffered` comes first, and then the rest, strongest first. */
export function offeredMethods(services: Services, profile: Asker, asking: Asking): Method[] {
  const { action, passed, firstOffered } = asking;
  const { account, factors } = profile;
  const isSecond = passed.length > 0;
  if (action && !isSecond && !hasMfa(profile)) return stepUpWithoutFactor(services, profile);

  const needed = action && !isSecond ? requiredLevel(profile, action) : "none";
  const offered = FACTOR_TYPES.filter((type) => {
    if (passed.includes(type) || !reaches(levelOf(type), needed)) return false;
    if (!isSecond && !methodCounts(services.config, profile, action, type)) return false;
    // No password was given, so no other factor may finish this sign-in.
    if (asking.via === "passkey" && type !== "WEBAUTHN") return false;
    if (type === "EMAIL" && !isSecond && barsEmail(profile, asking)) return false;
    if (type === "RECOVERY_CODE" && livePass(services, account)) return true;
    const active = activeOfType(profile, type);
    // When risk asks for a second factor, the account's e-mail address is accepted even if it was never set up.
    const standsIn =
      type === "EMAIL" && isSecond && !factors.some((e) => e.type === type && e.status === "disabled");
    return (active.length > 0 || standsIn) && (VERIFIERS[type].isUsable?.(services, active) ?? true);
  });
  if (isSecond) return offered;
  // The mailbox was the first step, so the password is the second. A password that was reset by mail cannot be.
  const needsPassword = asking.via === "code" && hasOnlyEmailCodes(profile) && account.passwordHash;
  if (needsPassword && !account.emailCodesBarred) return ["PASSWORD", ...offered];
  return offered.toSorted((a, b) => Number(b === firstOffered) - Number(a === firstOffered));
}

/** The start of a sign-in or a step-up. Under raised risk the strongest factor comes first, not the preferred. */
export function newProgress(
  services: Services,
  profile: Asker,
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
