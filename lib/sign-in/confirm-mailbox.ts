import type { AccountChange } from "#lib/accounts/change";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { hasMfa } from "#lib/model/holdings";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { familiarBrowser } from "#lib/session/familiar";

/**
 * Call this when a first step has proved the mailbox. It matters only to an account that was imported with an
 * unconfirmed e-mail address. Returns the account as it is afterwards.
 *
 * A stranger may have registered that e-mail address in the old system, and would now share the account with its
 * owner. So the password and the sessions end, as in a reset, unless this browser has signed in to the account
 * before. An account with a factor is confirmed only when that factor is passed too.
 */
export async function confirmMailbox(ctx: Context, change: AccountChange): Promise<Account> {
  const { account, tx } = change;
  if (account.emailVerified || account.suspendedAt || hasMfa(change)) return account;
  change.update({ emailVerified: true });
  if (!account.passwordHash || familiarBrowser(ctx, account)) return account;

  await endWhatChangeEnds(ctx, change, "password-reset");
  await tx.identity.deleteMany({ where: { accountId: account.id } });
  change.update({ passwordHash: null });
  change.audit({ outcome: "PASSWORD_RESET" });
  change.notify({ kind: "password-removed" });
  return { ...account, passwordHash: null };
}
