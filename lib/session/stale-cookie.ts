// Each verification gives the session a new token. A request that still carries an older token comes from a copy of
// the cookies, or from a browser that never got the new cookie and is signed out anyway. The copy may have entered
// other sites, so their tokens are revoked then. Revoking at every verification would keep signing the owner out.
import { changeAccount } from "#lib/accounts/change";
import type { Context } from "#lib/model/context";
import type { Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";

/** For this long, the verification's own page may still be sending the token that it has just replaced. */
const REPEAT_MS = 60 * SECOND;
const MOST_REMEMBERED = 20;

/** Acts once for each old token, so that the copy cannot go on signing the owner out of other sites. */
export async function revokeSitesOfStaleCookie(ctx: Context, { account, session }: Visit, tokenHash: string) {
  const isJustReplaced =
    tokenHash === session.previousTokenHash && ctx.now() - (session.proof?.at ?? 0) < REPEAT_MS;
  if ((isJustReplaced && ctx.visitor.isVerifying) || session.revokedTokenHashes.includes(tokenHash)) return;

  await changeAccount(ctx, account.id, async ({ tx, changes, audit }) => {
    const { id } = session;
    const stored = await tx.session.findUnique({ where: { id }, select: { revokedTokenHashes: true } });
    if (!stored || stored.revokedTokenHashes.includes(tokenHash)) return;
    changes.session = {
      id,
      revokedTokenHashes: [tokenHash, ...stored.revokedTokenHashes].slice(0, MOST_REMEMBERED),
    };
    const { count } = await tx.clientSession.deleteMany({ where: { sessionId: id } });
    if (count > 0) audit({ outcome: "SITE_TOKENS_REVOKED", details: { revoked: "stale-cookie" } });
  });
}
