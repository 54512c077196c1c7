import { VERIFIERS } from "#lib/mfa/factors/registry";
import type { Factor, Profile } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { dutyOf, meetsDuty, methodCounts, owedFactor } from "#lib/model/factor-policy";
import { FACTOR_TYPES, levelOf, type FactorType } from "#lib/model/factor-types";
import { MOST_HELD, realFactors } from "#lib/model/holdings";
import { isRecovering } from "#lib/model/recovery";
import type { Visit } from "#lib/model/session";
import { canSignInByCode } from "#lib/model/sign-in-code";
import { normaliseUnicode } from "#lib/platform/unicode";

/** The factors that a reader can add. Recovery codes are not among them: they come with the first factor. */
export type AddableType = Exclude<FactorType, "RECOVERY_CODE">;

export const ADDABLE_TYPES = FACTOR_TYPES.filter((type) => type !== "RECOVERY_CODE");

export const MAX_NAME_LENGTH = 40;

export function canAdd(services: Services, visit: Visit, type: AddableType): boolean {
  const { config } = services;
  // A recovery ends with a strong factor, which takes the place of all that are held.
  const replacesAll = isRecovering(services, visit);
  if (replacesAll && levelOf(type) !== "strong") return false;
  // Without a password, a mailed code is already the first step, so it could not be a second.
  if (type === "EMAIL" && !visit.account.passwordHash && canSignInByCode(services, visit.account))
    return false;
  const profile = replacesAll ? { ...visit, factors: [] } : visit;
  if (!meetsDuty(owedFactor(config, profile), type) || !methodCounts(config, profile, null, type))
    return false;
  // A reader who has lost their phone number may add a second one, which then replaces the first.
  const { factorFallback, mfaLevel } = visit.session;
  const most = MOST_HELD[type] + Number(type === "SMS" && factorFallback && mfaLevel === "strong");
  // A disabled factor makes way for its replacement.
  const held = realFactors(profile).filter((each) => each.type === type && each.status !== "disabled");
  return held.length < most && (VERIFIERS[type].isUsable?.(services, []) ?? true);
}

/** An account that must hold a factor keeps one that works. */
export function canRemove({ config }: Services, profile: Profile, factor: Factor): boolean {
  const duty = dutyOf(config, profile);
  if (!duty || !meetsDuty(duty, factor.type)) return true;
  return realFactors(profile).some(
    ({ id, type, status }) => id !== factor.id && status === "active" && meetsDuty(duty, type),
  );
}

/** One line with no control characters. Null if it is too long. */
export function readName(typed = ""): string | null {
  const name = normaliseUnicode(typed.replace(/[\p{Cc}\p{Bidi_Control}\s]+/gu, " ").trim(), "NFC");
  return [...name].length <= MAX_NAME_LENGTH ? name : null;
}
