// The wait of an account recovery: the mailed link starts it, and any channel can cancel it.
import { changeAccount } from "#lib/accounts/change";
import type { Context } from "#lib/model/context";
import { realFactors } from "#lib/model/holdings";
import { liveRecovery, recoveryNewsJob } from "#lib/model/recovery";
import { SECOND } from "#lib/platform/time";
import { deviceOf } from "#lib/session/cookies";
import { withRecoveryStopped } from "#lib/session/stop-recovery";
import { openRecoveryLink, opensRecovery } from "./recovery-links.ts";

export const RECOVERY_LAPSE_JOB = "recovery-lapse";

/** Only in the browser that asked, so that an owner who opens a stranger's link starts nothing. */
export async function startRecovery(
  ctx: Context,
  token: string,
): Promise<"started" | "other-browser" | "dead"> {
  const profile = await openRecoveryLink(ctx, "start", token);
  if (!profile) return "dead";
  return changeAccount(ctx, profile.account.id, (change) => {
    const { account } = change;
    const recovery = liveRecovery(ctx, account);
    if (!recovery || !opensRecovery(ctx, account, "start", token)) return "dead";
    if (recovery.device !== deviceOf(ctx, account.id)) return "other-browser";
    if (recovery.readyAt !== undefined) return "started";

    const [now, waitMs] = [ctx.now(), ctx.config.MFA_RECOVERY_WAIT_SECONDS * SECOND];
    const readyAt = now + waitMs;
    const lapsesAt = readyAt + ctx.config.MFA_RECOVERY_FINISH_SECONDS * SECOND;
    change.update({ recovery: { ...recovery, readyAt, lapsesAt } });
    change.audit({ outcome: "RECOVERY_STARTED" });

    // A job for each channel, so that one that is down neither holds up nor repeats the others.
    const recoveryId = recovery.id;
    const phones = realFactors(change).filter(({ type }) => type === "SMS" || type === "PUSH");
    change.changes.jobs = [
      ...[undefined, ...phones.map(({ id }) => id)].flatMap((phoneId) =>
        [now, now + waitMs / 2].map((at) => recoveryNewsJob({ recoveryId, news: "waiting", phoneId }, at)),
      ),
      recoveryNewsJob({ recoveryId, news: "ready" }, readyAt),
      { name: RECOVERY_LAPSE_JOB, data: {}, runAt: lapsesAt },
    ];
    return "started";
  });
}

/** Returns false if there was no recovery to cancel. */
export async function cancelRecovery(ctx: Context, token: string): Promise<boolean> {
  const profile = await openRecoveryLink(ctx, "cancel", token);
  if (!profile) return false;
  return changeAccount(ctx, profile.account.id, ({ account, changes }) => {
    if (!opensRecovery(ctx, account, "cancel", token)) return false;
    Object.assign(changes, withRecoveryStopped(ctx, account, changes, { cause: "link" }));
    return true;
  });
}

/** Clears a recovery that nobody came back to finish. */
export async function clearLapsedRecovery(ctx: Context, accountId: string | null): Promise<void> {
  if (!accountId || (await ctx.db.account.count({ where: { id: accountId } })) === 0) return;
  await changeAccount(ctx, accountId, ({ account: { recovery }, update }) => {
    if (recovery && recovery.lapsesAt <= ctx.now()) update({ recovery: null });
  });
}
