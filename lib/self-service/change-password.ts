import { changeAccount } from "#lib/accounts/change";
import { hashNewPassword } from "#lib/accounts/new-password";
import { matchesPassword } from "#lib/accounts/password";
import type { Context } from "#lib/model/context";
import type { Visit } from "#lib/model/session";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { holdsCurrentToken } from "#lib/session/is-signed-in";
import { chargeHash } from "#lib/throttle/password";

/** Call it only after the step-up, since "same" tells the caller that they have guessed the password. */
export async function changePassword(ctx: Context, { account, session }: Visit, password: string) {
  await chargeHash(ctx, account);
  if (account.passwordHash && (await matchesPassword(ctx, account.passwordHash, password))) return "same";
  const hashed = await hashNewPassword(ctx, account, password);
  return changeAccount(ctx, account.id, async (change) => {
    if (!(await holdsCurrentToken(change.tx, session))) return "signed-out";
    await endWhatChangeEnds(ctx, change, "password-changed", session);
    // Without a strong factor, the mailbox may have been enough to get this far, just as in a reset.
    const isProven = session.proof?.level === "strong";
    change.update({ ...hashed, passwordUnproven: !isProven, ...(isProven && { emailCodesBarred: false }) });
    change.audit({ outcome: "PASSWORD_CHANGED" });
    change.notify({ kind: "password-changed" });
    return "changed";
  });
}
