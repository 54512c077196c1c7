import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { forgetLinks } from "#lib/links/forget";
import type { Context } from "#lib/model/context";
import { recipientBinding } from "#lib/model/notice";
import { violatesUnique } from "#lib/platform/database/errors";

/**
 * Gives the account another e-mail address. Links mailed to that address end, and queued notices keep the address
 * they were for.
 */
export async function moveTo(ctx: Context, change: AccountChange, email: string): Promise<void> {
  const { tx, account, update } = change;
  const recipient = ctx.keys.seal(account.email, recipientBinding(account.id));
  // A notice that already names its recipient keeps that one, because the right side of `||` wins.
  await tx.$executeRaw`
    UPDATE pending_jobs SET data = jsonb_build_object('sealedRecipient', ${recipient}::text) || data
    WHERE "accountId" = ${account.id}::uuid AND name = 'notice'`;
  await forgetLinks(ctx, tx, [email]);
  // Both ways here, a confirmation and an undo, begin with a link that was mailed to this e-mail address.
  update({ email, emailVerified: true });
}

/** `changeAccount` for work that calls `moveTo`. The unique index decides whether the e-mail address is free. */
export async function unlessTaken<T>(
  ctx: Context,
  accountId: string,
  work: (change: AccountChange) => Promise<T>,
): Promise<T | "taken"> {
  try {
    return await changeAccount(ctx, accountId, work);
  } catch (error) {
    if (violatesUnique(error, "accounts_email_key")) return "taken";
    throw error;
  }
}
