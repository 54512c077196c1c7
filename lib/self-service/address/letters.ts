import { findAddressChanges } from "#lib/accounts/address-changes";
import { maskEmail } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import { composeMail } from "#lib/delivery/compose";
import type { JobHandler } from "#lib/model/context";
import type { JobDraft } from "#lib/model/job";
import { secondsUntil } from "#lib/platform/time";
import { linkPath, type Step } from "./tokens.ts";

export const ADDRESS_JOB = "address-letter";

interface LetterJob {
  step: Step;
  id: string;
}

export const letterJob = (data: LetterJob): JobDraft => ({ name: ADDRESS_JOB, data });

/** Only the new mailbox's owner learns whether it has an account already. */
export const sendAddressLetter: JobHandler = async (ctx, { data }) => {
  const { db, keys, senders } = ctx;
  const { step, id } = data as LetterJob;
  const [change] = await findAddressChanges(ctx, db, { id });
  const profile = change && (await findProfile(db, "id", change.accountId));
  if (!profile || !senders.mail || (step === "confirm" && change.before)) return;

  const kind = step === "confirm" && (await findProfile(db, "email", change.to)) ? "taken" : step;
  const recipient = { email: step === "undo" ? change.from : change.to, locale: profile.account.locale };
  const mail = composeMail(ctx, recipient, "emailChange", {
    kind,
    maskedEmail: maskEmail(change.to),
    path: linkPath(keys, step, change),
    validSeconds: secondsUntil(change.expiresAt.getTime(), ctx.now()),
  });
  if ((await senders.mail(mail)) === "failed") throw new Error("The letter was not delivered");
};
