import { createAccount } from "#lib/accounts/create";
import { insertFactor } from "#lib/accounts/factors";
import { generatePassword, hashPassword } from "#lib/accounts/password";
import { createRecoveryCodes } from "#lib/mfa/factors/recovery-code";
import { createTotp } from "#lib/mfa/factors/totp";
import type { Context } from "#lib/model/context";
import { BY_COMMAND } from "#lib/model/event";
import type { Role } from "#lib/model/roles";

export interface IssuedAccount {
  id: string;
  email: string;
  password: string;
  totpSecret?: string;
  recoveryCodes?: string[];
}

/** An account with generated credentials, for an operator to hand over. Null if the e-mail address is taken. */
export async function issueAccount(
  ctx: Context,
  { email, role, withTotp }: { email: string; role: Role; withTotp: boolean },
): Promise<IssuedAccount | null> {
  const password = generatePassword();
  const passwordHash = await hashPassword(ctx, password);
  const factors = withTotp ? { totp: createTotp(), recovery: await createRecoveryCodes(ctx.config) } : null;
  const fields = { email, role, passwordHash, createdBy: { by: BY_COMMAND } };
  const id = await createAccount(ctx, fields, async (change) => {
    if (!factors) return;
    await insertFactor(ctx, change, factors.totp);
    await insertFactor(ctx, change, factors.recovery.factor);
    change.audit({ outcome: "FACTOR_ADDED", factorType: "TOTP" });
  });
  if (!id) return null;
  return { id, email, password, totpSecret: factors?.totp.secret, recoveryCodes: factors?.recovery.codes };
}
