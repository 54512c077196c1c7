import { changeAccount } from "#lib/accounts/change";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import { inEvenTime } from "#lib/platform/even-time";

/** Audits a failed first step, if the e-mail address has an account. */
export async function recordFailure(
  ctx: Context,
  whose: Account | undefined | Promise<Account | undefined>,
  event: AuditDraft,
): Promise<void> {
  const write = async () => {
    const account = await whose;
    if (account) await changeAccount(ctx, account.id, ({ audit }) => audit(event));
  };
  await inEvenTime(write());
}
