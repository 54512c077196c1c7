import { changeAccount } from "#lib/accounts/change";
import { personName } from "#lib/accounts/details";
import type { Context } from "#lib/model/context";

/** An empty text removes the name. False if the text will not do as a name. */
export async function changeName(ctx: Context, accountId: string, typed: string): Promise<boolean> {
  const name = typed.trim() === "" ? null : personName.safeParse(typed).data;
  if (name === undefined) return false;
  await changeAccount(ctx, accountId, ({ account, update, audit }) => {
    if (name === account.name) return;
    update({ name });
    audit({ outcome: "NAME_CHANGED" });
  });
  return true;
}
