import { changeAccount } from "#lib/accounts/change";
import type { Identity } from "#lib/generated/client";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Visit } from "#lib/model/session";
import type { Queryable } from "#lib/platform/database/client";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { isSignedIn } from "#lib/session/is-signed-in";

export const identitiesOf = (db: Queryable, { id }: Account): Promise<Identity[]> =>
  db.identity.findMany({ where: { accountId: id }, orderBy: { createdAt: "asc" } });

/** Only a password counts as another way in: a passkey can be removed, and another issuer may be out of use. */
export const canUnlink = ({ passwordHash }: Account) => passwordHash !== null;

/** Ends the other sessions, which the identity may have opened, and keeps it from linking itself again. */
export function unlinkIdentity(ctx: Context, { account, session }: Visit, issuer: string) {
  return changeAccount(ctx, account.id, async (change) => {
    const { tx } = change;
    if (!(await isSignedIn(tx, session))) return "signed-out";
    if (!canUnlink(change.account)) return "last-way-in";
    const { count } = await tx.identity.deleteMany({ where: { accountId: account.id, issuer } });
    if (count === 0) return "unlinked";
    await endWhatChangeEnds(ctx, change, "identity-unlinked", session);
    change.update({ linkingBarred: true });
    change.audit({ outcome: "IDENTITY_UNLINKED" });
    change.notify({ kind: "identity-unlinked" });
    return "unlinked";
  });
}
