import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { hashPassword, matchesPassword } from "./password.ts";

/**
 * The columns to write for a new password. A password that began a recovery which was then stopped may not begin
 * another, even if it is chosen again.
 */
export async function hashNewPassword(ctx: Context, { stoppedPasswordHash }: Account, password: string) {
  const passwordHash = await hashPassword(ctx, password);
  const wasStopped =
    stoppedPasswordHash !== null && (await matchesPassword(ctx, stoppedPasswordHash, password));
  return { passwordHash, ...(wasStopped && { stoppedPasswordHash: passwordHash }) };
}
