import { changeAccount } from "#lib/accounts/change";
import type { Context } from "#lib/model/context";
import { gatherData } from "#lib/personal-data/gather";

/** The export is audited before anything is read, so that the exported data includes this event. */
export async function exportOwnData(ctx: Context, accountId: string) {
  const profile = await changeAccount(ctx, accountId, ({ account, factors, audit, notify }) => {
    audit({ outcome: "DATA_EXPORTED" });
    notify({ kind: "data-exported" });
    return { account, factors };
  });
  return gatherData(ctx, profile);
}
