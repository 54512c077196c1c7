import type { AccountChange } from "#lib/accounts/change";
import type { Context } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import { recoveryNewsJob, startedRecovery } from "#lib/model/recovery";
import type { Session } from "#lib/model/session";
import { deviceOf } from "./cookies.ts";

type Changing = Pick<AccountChange, "account" | "changes">;

/**
 * Adds to `changes` what stops the account's recovery, if it has one. The session that the recovery opened ends too.
 * A stop from any browser but the one that asked means that a stranger may know the password, so that password
 * cannot ask again.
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
 * Adds what follows when a session passes a strong factor. No recovery is needed any more. And if the session began
 * with the password, whoever chose that password holds more than the mailbox. That is true of a step-up as well as
 * a sign-in, because a reset ends every session that began with an earlier password.
 */
export function noteStrongFactor(ctx: Context, { account, changes }: Changing, via: Session["via"]): void {
  if (via === "password")
    changes.account = { ...changes.account, passwordUnproven: false, emailCodesBarred: false };
  noteRecoveryStopped(ctx, { account, changes }, { cause: "verification" });
}
