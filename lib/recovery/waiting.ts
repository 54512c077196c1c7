// The wait of an account recovery: the mailed link starts it, and any channel can cancel it.
import { changeAccount } from "#lib/accounts/change";
import { observe } from "#lib/mfa/risk/signals";
import type { Context } from "#lib/model/context";
import { realFactors } from "#lib/model/holdings";
import { liveRecovery, recoveryNewsJob } from "#lib/model/recovery";
import { SECOND } from "#lib/platform/time";
import { deviceToken, keepDeviceCookie } from "#lib/session/cookies";
import { noteRecoveryStopped } from "#lib/session/stop-recovery";
import { isAsker, openRecoveryLink, opensRecovery } from "./recovery-links.ts";

const MINUTE = 60 * SECOND;

export const RECOVERY_LAPSE_JOB = "recovery-lapse";

/** Works only in a browser that asked, so that an owner who opens a stranger's link starts nothing. */
export async function startRecovery(
  ctx: Context,
  token: string,
): Promise<"started" | "other-browser" | "dead"> {
  const profile = await openRecoveryLink(ctx, "start", token);
  if (!profile) return "dead";
  keepDeviceCookie(ctx);
  const { device, browser, place } = await observe(ctx, profile.account.id);
  return changeAccount(ctx, profile.account.id, (change) => {
    const { account } = change;
    const recovery = liveRecovery(ctx, account);
    if (!recovery || !opensRecovery(ctx, account, "start", token)) return "dead";
    if (!isAsker(ctx, account)) return "other-browser";
    if (recovery.readyAt !== undefined) return "started";

    const [now, waitMs] = [ctx.now(), ctx.config.MFA_RECOVERY_WAIT_SECONDS * SECOND];
    const readyAt = now + waitMs;
    const lapsesAt = readyAt + ctx.config.MFA_RECOVERY_FINISH_SECONDS * SECOND;
    change.update({
      recovery: { ...recovery, device, browser, place: place?.name ?? null, readyAt, lapsesAt },
      emailVerified: true,
    });
    change.audit({ outcome: "RECOVERY_STARTED" });

    // The mailbox and each phone get a job of their own, so that a retry for one does not repeat the others.
    const recoveryId = recovery.id;
    const phones = realFactors(change).filter(({ type }) => type === "SMS" || type === "PUSH");
    const warningsAt = (at: number) => [
      recoveryNewsJob({ recoveryId, news: "waiting" }, at),
      ...phones.map(({ id }) => recoveryNewsJob({ recoveryId, news: "waiting", phoneId: id }, at)),
    ];
    change.queue(
      ...warningsAt(now),
      ...warningsAt(now + waitMs / 2),
      recoveryNewsJob({ recoveryId, news: "ready" }, readyAt),
      { name: RECOVERY_LAPSE_JOB, data: {}, runAt: lapsesAt },
    );
    return "started";
  });
}

/** Returns false if there was no recovery to cancel. */
export async function cancelRecovery(ctx: Context, token: string): Promise<boolean> {
  const profile = await openRecoveryLink(ctx, "cancel", token);
  if (!profile) return false;
  keepDeviceCookie(ctx);
  return changeAccount(ctx, profile.account.id, (change) => {
    if (!opensRecovery(ctx, change.account, "cancel", token)) return false;
    noteRecoveryStopped(ctx, change, { cause: "link" });
    return true;
  });
}

/** Only the browser that has just cancelled is given this, so the URL alone cannot make a page announce a cancel. */
export function cancelProof(ctx: Context, minute = Math.floor(ctx.now() / MINUTE)): string {
  return ctx.keys.hash("recovery-cancelled", deviceToken(ctx), minute).slice(0, 16);
}

/** A proof is valid for a few minutes, which is long enough for a reload. */
export function isCancelProof(ctx: Context, shown: string | undefined): boolean {
  const minute = Math.floor(ctx.now() / MINUTE);
  return [0, 1, 2].some((age) => shown === cancelProof(ctx, minute - age));
}

/** Clears a recovery that nobody came back to finish. */
export async function clearLapsedRecovery(ctx: Context, accountId: string | null): Promise<void> {
  if (!accountId || (await ctx.db.account.count({ where: { id: accountId } })) === 0) return;
  await changeAccount(ctx, accountId, ({ account: { recovery }, update }) => {
    if (recovery && recovery.lapsesAt <= ctx.now()) update({ recovery: null });
  });
}
