import type { AccountChange } from "#lib/accounts/change";
import type { Context } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import { recoveryNewsJob, startedRecovery } from "#lib/model/recovery";
import type { Session } from "#lib/model/session";
import { deviceOf } from "./cookies.ts";

type Changing = Pick<AccountChange, "account" | "changes">;

/**
 * Stops the account's recovery, if it has one, by adding to `changes`. The session that the recovery opened ends too.
 * If the browser that stops the recovery is not the one that asked for it, a stranger may know the password. That
 * password may then not ask for another recovery.
 */
export function noteRecoveryStopped(
  ctx: Context,
  { account, changes }: Changing,
  details: AuditDraft["details"],
) {
  if (!account.recovery || changes.account?.recovery === null) return;
  changes.account = { ...changes.account, recovery: null };
  const recovery = startedRecovery(ctx, account);
  if (!recovery) return;

  const isByAsker = recovery.device === deviceOf(ctx, account.id);
  if (!isByAsker) changes.account.stoppedPasswordHash = account.passwordHash;
  // The reader may have found a factor again, and be verifying in the very session that the recovery opened.
  if (recovery.sessionId && recovery.sessionId !== changes.session?.id)
    changes.endSession = recovery.sessionId;
  changes.events = [{ outcome: "RECOVERY_STOPPED", details }, ...(changes.events ?? [])];
  changes.jobs = [...(changes.jobs ?? []), recoveryNewsJob({ recoveryId: recovery.id, news: "stopped" })];
}

/**
 * Adds to `changes` what follows from passing a strong factor. The reader has a factor, so any recovery stops. If the
 * session began with the password, we also learn that whoever chose the password holds more than the mailbox. A
 * step-up shows this just as a sign-in does, because a reset ends every session that began with an earlier password.
 */
export function noteStrongFactor(ctx: Context, { account, changes }: Changing, via: Session["via"]): void {
  if (via === "password")
    changes.account = { ...changes.account, passwordUnproven: false, emailCodesBarred: false };
  noteRecoveryStopped(ctx, { account, changes }, { cause: "verification" });
}
