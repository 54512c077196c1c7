import { generatePassword, hashPassword } from "#lib/accounts/password";
import { linkJob } from "#lib/links/request-link";
import type { Context } from "#lib/model/context";
import { noticeJob, recipientBinding } from "#lib/model/notice";
import { DEFAULT_DESTINATION } from "#lib/model/paths";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { moveTo, unlessTaken } from "./move.ts";
import { openChange } from "./tokens.ts";
import { closeNewWaysIn } from "./ways-in.ts";

/** "undone-shut": factors added since the change were suspended, and it takes a recovery or an admin to get past them. */
export type Undo = "undone" | "undone-shut" | "dead-link" | "taken";

/**
 * Gives the account back to the old address. Whoever changed it may know the password, so that stops working,
 * and a reset link is mailed. Like a reset, it signs nobody in and passes no factor.
 */
export async function undoAddressChange(ctx: Context, token: string | undefined): Promise<Undo> {
  const asked = await openChange(ctx, ctx.db, "undo", token);
  if (!asked?.before) return "dead-link";
  const { accountId, from, before } = asked;
  const afterEvent = asked.afterEvent ?? 0;
  const passwordHash = before.hasPassword ? await hashPassword(ctx, generatePassword()) : null;

  return unlessTaken(ctx, accountId, from, async (change): Promise<Undo> => {
    const { tx, account } = change;
    if (!(await openChange(ctx, tx, "undo", token))) return "dead-link";
    // Later changes lose their undo, or the intruder's own address could take the account back. Earlier ones keep it.
    await tx.addressChange.deleteMany({
      where: { accountId, OR: [{ afterEvent: null }, { afterEvent: { gte: afterEvent } }] },
    });
    await endWhatChangeEnds(ctx, change, "email-change-undone");
    const isWhole = await closeNewWaysIn(ctx, change, before);
    await moveTo(ctx, change, from);
    change.update({ passwordHash });
    change.audit({ outcome: "EMAIL_CHANGE_UNDONE", details: { factorsSuspended: !isWhole } });

    const notice = noticeJob(ctx, { kind: "email-change-undone" });
    const sealedRecipient = ctx.keys.seal(account.email, recipientBinding(accountId));
    change.changes.jobs = [
      ...(change.changes.jobs ?? []),
      notice,
      { ...notice, data: { ...notice.data, sealedRecipient } },
      ...(passwordHash
        ? [linkJob(ctx, { purpose: "reset", email: from, returnTo: DEFAULT_DESTINATION })]
        : []),
    ];
    return isWhole ? "undone" : "undone-shut";
  });
}
