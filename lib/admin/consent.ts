import { changeAccount } from "#lib/accounts/change";
import type { Context } from "#lib/model/context";
import type { Session } from "#lib/model/session";

/**
 * Records that the admin has accepted the console's notice for this session. A second tab or a double click adds no
 * second event.
 */
export function giveConsent(ctx: Context, { id, accountId }: Session): Promise<void> {
  return changeAccount(ctx, accountId, async ({ tx, audit }) => {
    const data = { consentAt: new Date(ctx.now()) };
    const { count } = await tx.session.updateMany({ where: { id, consentAt: null }, data });
    if (count > 0) audit({ outcome: "ADMIN_CONSENT" });
  });
}
