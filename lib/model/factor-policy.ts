import type { Settings } from "#lib/platform/settings";
import type { Profile } from "./account.ts";
import { levelOf, type Method } from "./factor-types.ts";
import { activeOfType, realFactors } from "./holdings.ts";
import { isStaff } from "./roles.ts";
import type { SensitiveAction } from "./sensitive-actions.ts";

export type FactorPolicy = Pick<Settings, "MFA_READERS_NEED_FACTOR" | "MFA_STAFF_NEED_KEY">;

/** The kind of factor that an account must hold. */
export type Duty = "any" | "strong" | "key";

export function dutyOf(policy: FactorPolicy, { account }: Profile): Duty | null {
  if (isStaff(account.role)) return policy.MFA_STAFF_NEED_KEY ? "key" : "strong";
  return policy.MFA_READERS_NEED_FACTOR ? "any" : null;
}

export function meetsDuty(duty: Duty | null, method: Method): boolean {
  if (duty === "key") return method === "WEBAUTHN";
  return duty !== "strong" || levelOf(method) === "strong";
}

const hasWorkingKey = (profile: Profile) => activeOfType(profile, "WEBAUTHN").length > 0;

/**
 * The factor that the account must set up before it can do anything else. A key that was suspended as a clone does
 * not count.
 */
export function owedFactor(policy: FactorPolicy, profile: Profile): Duty | null {
  const duty = dutyOf(policy, profile);
  if (duty === "key") return hasWorkingKey(profile) ? null : duty;
  return realFactors(profile).some(({ type }) => meetsDuty(duty, type)) ? null : duty;
}

/**
 * Whether a method counts for a sign-in (a null action) or for a step-up. Staff who must hold a key, and have one,
 * can verify with nothing else. If they lose the key, a recovery code lets them in to replace it.
 */
export function methodCounts(
  policy: FactorPolicy,
  profile: Profile,
  action: SensitiveAction | null,
  method: Method | "TRUSTED_DEVICE",
): boolean {
  if (action === "enter-site-by-key") return method === "WEBAUTHN";
  if (dutyOf(policy, profile) !== "key" || !hasWorkingKey(profile) || method === "WEBAUTHN") return true;
  return method === "RECOVERY_CODE" && [null, "change-factors", "remove-factor"].includes(action);
}
