import { findEmailChanges, isConfirmed, MOST_OTHER_EMAILS } from "#lib/accounts/email-changes";
import type { AccountChange } from "#lib/accounts/change";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { noticeJob, type JobRecipient } from "#lib/model/notice";
import type { Visit } from "#lib/model/session";
import { isSignedIn } from "#lib/session/is-signed-in";
import { passwordThrottles } from "#lib/throttle/password";
import { letterJob } from "./letters.ts";
import { applyRequest, unlessTaken } from "./move.ts";
import { canBeConfirmed } from "./request.ts";
import { openChange } from "./tokens.ts";
import { noteWaysIn } from "./ways-in.ts";

const COPY_THROTTLES = `
  INSERT INTO throttles (key, failures, "blockedUntil", "expiresAt")
  SELECT moved.next, failures, "blockedUntil", "expiresAt"
  FROM throttles JOIN unnest($1::text[], $2::text[]) AS moved (key, next) USING (key)
  ON CONFLICT (key) DO UPDATE SET
    (failures, "blockedUntil", "expiresAt") = (excluded.failures, excluded."blockedUntil", excluded."expiresAt")`;

/**
 * Needs a session of the account as well as the link. Otherwise a mistyped e-mail address would give a stranger the
 * account.
 */
export async function confirmEmailChange(
  ctx: Context,
  { account, session }: Visit,
  token: string | undefined,
): Promise<"changed" | "dead-link" | "taken"> {
  const asked = await openChange(ctx, ctx.db, "confirm", token);
  if (asked?.accountId !== account.id) return "dead-link";

  const result = await unlessTaken(ctx, account.id, async (change) => {
    const { tx } = change;
    const found = await openChange(ctx, tx, "confirm", token);
    if (!found || !(await isSignedIn(tx, session))) return "dead-link";
    if (isConfirmed(found) && found.to === change.account.email) return "changed";
    if (!canBeConfirmed(ctx, change.account, found)) return "dead-link";

    const before = found.isFinal ? undefined : await noteWaysIn(ctx, change, found);
    await applyRequest(ctx, change, { ...found, before });
    await tellEveryMailbox(ctx, change, found.id);
    change.audit({ outcome: "EMAIL_CHANGED" });
    return change.account;
  });
  if (typeof result === "string") return result;
  await carryThrottlesOver(ctx, result, asked.to);
  return "changed";
}

async function tellEveryMailbox(ctx: Context, { tx, account, queue }: AccountChange, id: string) {
  // An e-mail address that can still undo an earlier change is reminded of that, and told where the account is now.
  const all = await findEmailChanges(ctx, tx, { accountId: account.id });
  const earlier = all.filter((each) => each.before && each.id !== id).slice(0, MOST_OTHER_EMAILS);
  const letters = [...earlier.map((each) => each.id), id].map((each) =>
    letterJob({ step: "undo", id: each }),
  );
  // "This is now your e-mail address" is true of the new address only.
  const notice = noticeJob(ctx, { kind: "email-changed" });
  const data: JobRecipient = { ...notice.data, isForOneRecipient: true };
  queue(...letters, { ...notice, data });
}

/**
 * Copies the password throttles, so that a new e-mail address gives no fresh guesses. Call it outside the account's
 * lock. A wrong password locks the throttle and then the account, so the opposite order could deadlock.
 */
async function carryThrottlesOver(ctx: Context, account: Account, to: string): Promise<void> {
  const keysAt = (email: string) => passwordThrottles(ctx, { ...account, email }).map(({ key }) => key);
  await ctx.db.$executeRawUnsafe(COPY_THROTTLES, keysAt(account.email), keysAt(to));
}
