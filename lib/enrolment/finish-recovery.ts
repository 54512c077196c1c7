import type { AccountChange } from "#lib/accounts/change";
import { NO_ATTEMPTS } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { recoveryNewsJob } from "#lib/model/recovery";
import type { Session } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { deviceOf } from "#lib/session/cookies";

/** The last step of an account recovery. The new factor has been proved, so the lost factors are removed. */
export async function finishRecovery(
  ctx: Context,
  change: AccountChange,
  session: Session,
  newFactorId: string,
) {
  const { account, tx, changes } = change;
  await tx.factor.deleteMany({
    where: { accountId: account.id, id: { not: newFactorId }, NOT: { type: "EMAIL", status: "active" } },
  });
  // Cleared first, so that the recovery is recorded as finished and not as stopped.
  change.update({ recovery: null, attempts: NO_ATTEMPTS, preferredFactor: null });
  await endWhatChangeEnds(ctx, change, "recovery-finished", session);
  change.update({ knownDevices: [deviceOf(ctx, account.id)] });

  const expiresAt = new Date(ctx.now() + ctx.config.SESSION_READER_SECONDS * SECOND);
  changes.session = { ...changes.session, id: session.id, expiresAt };
  change.audit({ outcome: "RECOVERY_FINISHED" });
  change.queue(recoveryNewsJob({ recoveryId: account.recovery?.id ?? "", news: "done" }));
}
