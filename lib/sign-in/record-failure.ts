import { setTimeout as pause } from "node:timers/promises";
import { changeAccount } from "#lib/accounts/change";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";

const FAILURE_WRITE_MS = 40;

/** Audits a failed first step. It takes a fixed time, or the time would tell which addresses have an account. */
export async function recordFailure(
  ctx: Context,
  whose: Account | undefined | Promise<Account | undefined>,
  event: AuditDraft,
): Promise<void> {
  const write = async () => {
    const account = await whose;
    if (account) await changeAccount(ctx, account.id, ({ audit }) => audit(event));
  };
  await Promise.all([write(), pause(FAILURE_WRITE_MS)]);
}
