import type { AccountChange } from "#lib/accounts/change";
import { findEmailChanges } from "#lib/accounts/email-changes";
import { Prisma } from "#lib/generated/client";
import { forgetLinks } from "#lib/links/forget";
import type { Context } from "#lib/model/context";
import type { Session } from "#lib/model/session";
import { randomToken } from "#lib/platform/keys";
import { secondsUntil } from "#lib/platform/time";
import { deviceOf, hashToken, writeSessionCookie } from "#lib/session/cookies";
import { noteRecoveryStopped } from "#lib/session/stop-recovery";
import { WHAT_A_CHANGE_ENDS, type ChangeName, type Ends } from "./table.ts";

/**
 * Ends everything that the table lists for this change, and returns how many sessions that was.
 * `own` is the session that makes the change. Without it, no session is spared.
 */
export async function endWhatChangeEnds(
  ctx: Context,
  change: AccountChange,
  name: ChangeName,
  own?: Session,
): Promise<number> {
  const ends: Ends = WHAT_A_CHANGE_ENDS[name];
  const { tx, account, changes } = change;
  const ofAccount = { accountId: account.id };

  const sessionsEnded = await endSessions(change, ends.sessions, own);
  if (ends.cookieCopies && ends.sessions === "others" && own) renewToken(ctx, change, own);
  if (ends.siteTokens === "all") await tx.clientSession.deleteMany({ where: { session: ofAccount } });
  if (ends.trustedDevices) changes.endTrust = true;
  if (ends.knownDevices) {
    // This browser stays known if it was. It is not made known.
    const spared = ends.knownDevices === "others" ? deviceOf(ctx, account.id) : null;
    change.update({ knownDevices: account.knownDevices.filter((device) => device === spared) });
  }
  if (ends.links) {
    await forgetLinks(ctx, tx, [account.email]);
    const spared = ends.links === "own" ? await findEmailChanges(ctx, tx, ofAccount) : [];
    const notIn = spared.filter(({ movedBy }) => movedBy).map(({ id }) => id);
    await tx.addressChange.deleteMany({ where: { ...ofAccount, afterEvent: null, id: { notIn } } });
  }
  if (ends.setUps) await tx.factor.deleteMany({ where: { ...ofAccount, status: "pending" } });
  if (ends.recovery) noteRecoveryStopped(ctx, change, { cause: name });
  if (ends.pass) change.update({ pass: null });
  return sessionsEnded;
}

async function endSessions({ tx, account }: AccountChange, which: Ends["sessions"], own?: Session) {
  if (!which) return 0;
  const ofAccount = { accountId: account.id };
  if (which === "unfinished") {
    const data = { verification: Prisma.DbNull, stepUps: Prisma.DbNull };
    await tx.session.updateMany({ where: ofAccount, data });
    return (await tx.session.deleteMany({ where: { ...ofAccount, state: "partial" } })).count;
  }
  const spared = which === "others" ? own?.id : undefined;
  return (await tx.session.deleteMany({ where: { ...ofAccount, id: { not: spared } } })).count;
}

/** Gives the session a new token, so that a copy of its cookie opens nothing. */
function renewToken(ctx: Context, change: AccountChange, { id, tokenHash, expiresAt }: Session): void {
  const token = randomToken();
  change.changes.session = {
    id,
    tokenHash: hashToken(ctx, token),
    previousTokenHash: null,
    revokedTokenHashes: [tokenHash],
  };
  const seconds = secondsUntil(expiresAt.getTime(), ctx.now());
  change.afterCommit(() => writeSessionCookie(ctx, { id, token, state: "full" }, seconds));
}
