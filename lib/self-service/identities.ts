import { changeAccount } from "#lib/accounts/change";
import type { Context } from "#lib/model/context";
import type { Visit } from "#lib/model/session";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { isSignedIn } from "#lib/session/is-signed-in";
import { canUnlink, linkedProviders } from "./linked-providers.ts";

/** Ends the other sessions, which the identity may have opened, and keeps it from linking itself again. */
export function unlinkIdentity(ctx: Context, { account, session }: Visit, issuer: string) {
  return changeAccount(ctx, account.id, async (change) => {
    const { tx } = change;
    if (!(await isSignedIn(tx, session))) return "signed-out";
    const links = await linkedProviders({ ...ctx, db: tx }, account);
    if (!canUnlink(ctx, change.account, links, issuer)) return "last-way-in";
    const { count } = await tx.identity.deleteMany({ where: { accountId: account.id, issuer } });
    if (count === 0) return "unlinked";
    await endWhatChangeEnds(ctx, change, "identity-unlinked", session);
    change.update({ linkingBarred: true });
    change.audit({ outcome: "IDENTITY_UNLINKED" });
    change.notify({ kind: "identity-unlinked" });
    return "unlinked";
  });
}
