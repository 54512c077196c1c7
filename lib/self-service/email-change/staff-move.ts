// For an owner who has lost their mailbox, and so may be unable to sign in: an admin asks for the change of e-mail
// address. The new address confirms it with no session. The old address is told, and cannot undo it.
import {
  findEmailChanges,
  isConfirmed,
  saveEmailChange,
  type EmailChange,
} from "#lib/accounts/email-changes";
import { changeAccount } from "#lib/accounts/change";
import type { Account } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import type { Queryable } from "#lib/platform/database/client";
import { letterJob } from "./letters.ts";
import { applyRequest, storeRequest, unlessTaken } from "./move.ts";
import { openChange } from "./tokens.ts";

type Target = Pick<Account, "id">;

/** A move that was asked for a reader must not hand over an account that has since become staff. */
const standingFor = ({ role }: Account) => `move:${role}`;

/** Takes the place of any change of e-mail address that still waits to be confirmed. */
export function askToMove(ctx: Context, target: Target, to: string, by: string) {
  return changeAccount(ctx, target.id, async (change) => {
    const { tx, account, audit, notify } = change;
    if (!ctx.senders.mail) return "no-mail";
    if (to === account.email) return "same";
    if ((await tx.account.count({ where: { email: to } })) > 0) return "taken";
    await storeRequest(ctx, change, { to, standing: standingFor(account), isFinal: true, movedBy: by });
    audit({ outcome: "EMAIL_CHANGE_REQUESTED", details: { by } });
    notify({ kind: "move-asked" });
    return "asked";
  });
}

/** The move that waits to be confirmed. It lapses if the admin who asked for it is suspended or no longer an admin. */
export async function awaitedMove(
  services: Services,
  db: Queryable,
  account: Account,
): Promise<EmailChange | null> {
  const changes = await findEmailChanges(services, db, { accountId: account.id });
  const move = changes.find((change) => !isConfirmed(change) && change.standing === standingFor(account));
  if (!move?.movedBy) return null;
  const admins = await db.account.count({ where: { id: move.movedBy, role: "admin", suspendedAt: null } });
  return admins > 0 ? move : null;
}

export function cancelMove(ctx: Context, target: Target, by: string): Promise<boolean> {
  return changeAccount(ctx, target.id, async ({ tx, account, audit }) => {
    const move = await awaitedMove(ctx, tx, account);
    if (!move) return false;
    await tx.addressChange.delete({ where: { id: move.id } });
    audit({ outcome: "MOVE_CANCELLED", details: { by } });
    return true;
  });
}

/** It signs nobody in, and keeps the password and the factors. */
export async function confirmMove(
  ctx: Context,
  token: string | undefined,
): Promise<"moved" | "dead-link" | "taken"> {
  const asked = await openChange(ctx, ctx.db, "move", token);
  if (!asked) return "dead-link";
  return unlessTaken(ctx, asked.accountId, async (change) => {
    const { tx, account } = change;
    const move = await awaitedMove(ctx, tx, account);
    if (move?.id !== asked.id) return account.email === asked.to ? "moved" : "dead-link";

    // Otherwise an earlier e-mail address could undo its own change, and so take the account back.
    for (const earlier of await findEmailChanges(ctx, tx, { accountId: account.id })) {
      if (earlier.before) await saveEmailChange(ctx.keys, tx, { ...earlier, before: undefined });
    }
    await applyRequest(ctx, change, move);
    change.queue(letterJob({ step: "undo", id: move.id }));
    change.audit({ outcome: "EMAIL_CHANGED", details: { by: move.movedBy } });
    change.notify({ kind: "email-changed" });
    return "moved";
  });
}
