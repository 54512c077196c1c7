import type { Changes } from "#lib/accounts/commit";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import { recoveryNewsJob, startedRecovery } from "#lib/model/recovery";
import type { Session } from "#lib/model/session";
import { deviceOf } from "./cookies.ts";

/**
 * Adds to `changes` what stops the account's recovery, if it has one. The session that the recovery opened ends too.
 * A stop from any browser but the one that asked means that a stranger may know the password, so that password
 * cannot ask again.
 */
export function withRecoveryStopped(
  ctx: Context,
  account: Account,
  changes: Changes,
  details: AuditDraft["details"],
): Changes {
  if (!account.recovery || changes.account?.recovery === null) return changes;
  const recovery = startedRecovery(ctx, account);
  const cleared = { ...changes.account, recovery: null };
  if (!recovery) return { ...changes, account: cleared };

  const isByAsker = recovery.device === deviceOf(ctx, account.id);
  // The reader may have found a factor again, and be verifying in the very session that the recovery opened.
  const endsSession = recovery.sessionId !== undefined && recovery.sessionId !== changes.session?.id;
  return {
    ...changes,
    account: isByAsker ? cleared : { ...cleared, stoppedPasswordHash: account.passwordHash },
    ...(endsSession && { endSession: recovery.sessionId }),
    events: [{ outcome: "RECOVERY_STOPPED", details }, ...(changes.events ?? [])],
    jobs: [...(changes.jobs ?? []), recoveryNewsJob({ recoveryId: recovery.id, news: "stopped" })],
  };
}

/**
 * Adds what follows when a session passes a strong factor. No recovery is needed any more. And if the session began
 * with the password, whoever chose that password holds more than the mailbox. That is true of a step-up as well as
 * a sign-in, because a reset ends every session that began with an earlier password.
 */
export function withStrongPass(
  ctx: Context,
  account: Account,
  via: Session["via"],
  changes: Changes,
): Changes {
  const proven = via === "password" && { passwordUnproven: false, emailCodesBarred: false };
  const passed = { ...changes, account: { ...changes.account, ...proven } };
  return withRecoveryStopped(ctx, account, passed, { cause: "verification" });
}
