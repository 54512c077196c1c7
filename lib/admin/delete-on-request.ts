import { isLastAdmin } from "#lib/accounts/last-admin";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { deleteAccount } from "#lib/personal-data/delete-account";

/** Deletes an account for an admin or an operator. It refuses to delete the last admin. */
export function deleteOnRequest(ctx: Context, target: Pick<Account, "id">, by: string) {
  return deleteAccount<"last-admin">(ctx, target.id, {
    by,
    obstacle: async (tx, { account }) => ((await isLastAdmin(tx, account)) ? "last-admin" : null),
  });
}
