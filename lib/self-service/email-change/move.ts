import { randomUUID } from "node:crypto";
import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { saveEmailChange, type EmailChange } from "#lib/accounts/email-changes";
import { forgetLinks } from "#lib/links/forget";
import type { Context } from "#lib/model/context";
import { recipientBinding } from "#lib/model/notice";
import { violatesUnique } from "#lib/platform/database/errors";
import { SECOND } from "#lib/platform/time";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { letterJob } from "./letters.ts";

type Request = Pick<EmailChange, "to" | "standing" | "settledBefore" | "isFinal" | "movedBy">;

/** Stores a request in place of any that still waits, and mails the link that confirms it. */
export async function storeRequest(ctx: Context, { tx, account, queue }: AccountChange, request: Request) {
  const id = randomUUID();
  const waiting = { accountId: account.id, afterEvent: null };
  const expiresAt = new Date(ctx.now() + ctx.config.SIGN_UP_LINK_SECONDS * SECOND);
  await tx.addressChange.deleteMany({ where: waiting });
  await saveEmailChange(ctx.keys, tx, { ...request, ...waiting, id, from: account.email, expiresAt });
  queue(letterJob({ step: request.movedBy ? "move" : "confirm", id }));
}

/** Marks a request as confirmed, ends what such a change ends, and moves the account. */
export async function applyRequest(ctx: Context, change: AccountChange, request: EmailChange) {
  const afterEvent = change.account.auditCount;
  const expiresAt = new Date(ctx.now() + ctx.config.EMAIL_UNDO_SECONDS * SECOND);
  await saveEmailChange(ctx.keys, change.tx, { ...request, standing: "", afterEvent, expiresAt });
  await endWhatChangeEnds(ctx, change, request.movedBy ? "moved-by-staff" : "email-changed");
  await moveTo(ctx, change, request.to);
}

/**
 * Gives the account another e-mail address. Links that were mailed to it earlier stop working. Notices that are
 * already queued still go to the old e-mail address.
 */
export async function moveTo(ctx: Context, change: AccountChange, email: string): Promise<void> {
  const { tx, account, update } = change;
  const recipient = ctx.keys.seal(account.email, recipientBinding(account.id));
  // A notice that already names its recipient keeps that one, because the right side of `||` wins.
  await tx.$executeRaw`
    UPDATE pending_jobs SET data = jsonb_build_object('sealedRecipient', ${recipient}::text) || data
    WHERE "accountId" = ${account.id}::uuid AND name = 'notice'`;
  await forgetLinks(ctx, tx, [email]);
  // Every caller has followed a link that was mailed to this e-mail address, which proves the mailbox.
  update({ email, emailVerified: true });
}

/** `changeAccount` for work that calls `moveTo`. The unique index decides whether the e-mail address is free. */
export async function unlessTaken<T>(
  ctx: Context,
  accountId: string,
  work: (change: AccountChange) => Promise<T>,
): Promise<T | "taken"> {
  try {
    return await changeAccount(ctx, accountId, work);
  } catch (error) {
    if (violatesUnique(error, "accounts_email_key")) return "taken";
    throw error;
  }
}
