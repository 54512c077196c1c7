import { hash } from "argon2";
import { createRecoveryCodes, type RecoveryData } from "#lib/mfa/factors/recovery-code";
import type { Profile } from "#lib/model/account";
import { activeOfType } from "#lib/model/holdings";
import type { Scene } from "./scene.ts";

// The bench shows these codes to anyone, so slow hashes would protect nothing. A hash records its own cost, so the
// real factor can check these cheap ones.
const quickHash = (code: string) => hash(code, { memoryCost: 1024, timeCost: 1, parallelism: 1 });

/** Puts a new set on the bench, the last `spent` of them used, and returns it for the account. */
export async function issueRecoveryCodes(scene: Scene, spent = 0) {
  const { codes, factor } = await createRecoveryCodes(scene.ctx.config, quickHash);
  scene.edit((state) => (state.backupCodes = codes));
  const stored = factor.data.codes.map((code, index) => ({
    ...code,
    used: index >= codes.length - spent,
  }));
  return { ...factor, data: { codes: stored } };
}

export function recoveryCodesOf({ state }: Scene, profile: Profile) {
  const stored = activeOfType(profile, "RECOVERY_CODE").flatMap(({ data }) => (data as RecoveryData).codes);
  return state.backupCodes.map((code, index) => ({ code, used: stored[index]?.used ?? true }));
}
