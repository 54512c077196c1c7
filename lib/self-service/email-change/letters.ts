import { findEmailChanges, isConfirmed } from "#lib/accounts/email-changes";
import { maskEmail } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import { composeMail } from "#lib/delivery/compose";
import type { JobHandler } from "#lib/model/context";
import type { JobDraft } from "#lib/model/job";
import { secondsUntil } from "#lib/platform/time";
import { linkPath, type Step } from "./tokens.ts";

export const EMAIL_CHANGE_JOB = "address-letter";

interface LetterJob {
  /** "undo" is the mail to the old e-mail address, which has a link only if the change can be undone. */
  step: Step;
  id: string;
}

export const letterJob = (data: LetterJob): JobDraft => ({ name: EMAIL_CHANGE_JOB, data });

export const sendEmailChangeMail: JobHandler = async (ctx, { data }) => {
  const { db, keys, senders } = ctx;
  const { step, id } = data as LetterJob;
  const [change] = await findEmailChanges(ctx, db, { id });
  const profile = change && (await findProfile(db, "id", change.accountId));
  if (!profile || !senders.mail || change.undone || (step !== "undo" && isConfirmed(change))) return;
  const { account } = profile;

  const send = (email: string, kind: Step | "taken" | "moved") =>
    senders.mail?.({
      ...composeMail(ctx, { ...account, email }, "emailChange", {
        kind,
        maskedEmail: maskEmail(account.email),
        path: linkPath(keys, step, change),
        validSeconds: secondsUntil(change.expiresAt.getTime(), ctx.now()),
      }),
      accountId: account.id,
    });
  // Only the new mailbox's owner learns whether that e-mail address has an account already.
  const result = await (step !== "undo"
    ? send(change.to, (await findProfile(db, "email", change.to)) ? "taken" : step)
    : send(change.from, change.before ? "undo" : "moved"));
  if (result === "failed") throw new Error("The letter was not delivered");
};
