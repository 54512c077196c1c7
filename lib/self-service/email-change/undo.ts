import {
  findEmailChanges,
  isConfirmed,
  saveEmailChange,
  type EmailChange,
} from "#lib/accounts/email-changes";
import type { AccountChange } from "#lib/accounts/change";
import { VOIDED_PASSWORD_HASH } from "#lib/accounts/voided-password";
import { linkJob } from "#lib/links/request-link";
import type { Context } from "#lib/model/context";
import { DEFAULT_DESTINATION } from "#lib/model/paths";
import { SECOND } from "#lib/platform/time";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { moveTo, unlessTaken } from "./move.ts";
import { openChange } from "./tokens.ts";
import { closeNewWaysIn } from "./ways-in.ts";

/** "undone-shut" means that some factors were only suspended, and not removed. */
export type Undo = "undone" | "undone-shut" | "dead-link" | "taken";

/**
 * Gives the account back to the old e-mail address. Whoever changed it may know the password, so that stops working,
 * and a reset link is mailed. Like a reset, it signs nobody in and passes no factor.
 */
export async function undoEmailChange(ctx: Context, token: string | undefined): Promise<Undo> {
  const asked = await openChange(ctx, ctx.db, "undo", token);
  if (!asked?.before) return "dead-link";

  return unlessTaken(ctx, asked.accountId, async (change): Promise<Undo> => {
    const found = await openChange(ctx, change.tx, "undo", token);
    if (!found?.before) return "dead-link";
    const { before, from } = found;
    await endWhatChangeEnds(ctx, change, "email-change-undone");
    const { takenBack, removes, lostCodes } = await closeNewWaysIn(ctx, change, before);
    await markUndone(ctx, change, found, { lostBackupCodes: lostCodes !== undefined });
    await moveTo(ctx, change, from);
    change.update({ passwordHash: before.hasPassword ? VOIDED_PASSWORD_HASH : null, passwordUnproven: true });

    const factorsSuspended = takenBack.length > 0 && !removes;
    change.audit({ outcome: "EMAIL_CHANGE_UNDONE", details: { factorsSuspended } });
    change.notify({ kind: "email-change-undone" });
    if (before.hasPassword) {
      change.queue(linkJob(ctx, { purpose: "reset", email: from, returnTo: DEFAULT_DESTINATION }));
    }
    return factorsSuspended ? "undone-shut" : "undone";
  });
}

/**
 * Later changes lose their undo too, or the intruder's own e-mail address could take the account back. Earlier ones
 * keep it. The rows stay for a while, so that the addresses that lost the account still get its notices.
 */
async function markUndone(
  ctx: Context,
  { tx, account }: AccountChange,
  pressed: EmailChange,
  result: EmailChange["undone"],
): Promise<void> {
  const confirmed = (await findEmailChanges(ctx, tx, { accountId: account.id })).filter(isConfirmed);
  const expiresAt = new Date(ctx.now() + ctx.config.EMAIL_UNDO_SECONDS * SECOND);
  for (const each of confirmed.slice(confirmed.findIndex(({ id }) => id === pressed.id))) {
    const undone = each.id === pressed.id ? result : "with-earlier";
    await saveEmailChange(ctx.keys, tx, { ...each, standing: "", before: undefined, undone, expiresAt });
  }
}
