import { contestedEmails, findEmailChanges } from "#lib/accounts/email-changes";
import { changeAccount } from "#lib/accounts/change";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Job } from "#lib/model/job";
import { recipientBinding, type JobRecipient } from "#lib/model/notice";
import type { Mail } from "#lib/model/senders";

/**
 * Does a job that mails the account's owner. Around a change of e-mail address nobody knows which mailbox is the
 * owner's, so each gets the mail.
 */
export async function mailOwner(
  ctx: Context,
  job: Job,
  account: Account,
  write: (email: string) => Mail,
): Promise<void> {
  const { keys, senders } = ctx;
  const { sealedRecipient, isForOneRecipient } = job.data as JobRecipient;
  const binding = recipientBinding(account.id);
  const first = sealedRecipient ? keys.open(sealedRecipient, binding) : account.email;
  const changes = await findEmailChanges(ctx, ctx.db, { accountId: account.id });
  // A job that was queued before an undo is addressed to the mailbox that has since lost the account.
  const isUndoneSince = changes.some(({ undone, to }) => undone && to === first);
  const others = [...(isUndoneSince ? [account.email] : []), ...contestedEmails(changes, account.email)];
  const emails = new Set(isForOneRecipient ? [first] : [first, ...others]);

  const mails = [...emails].map((email) => write(email));
  const results = await Promise.all(mails.map((mail) => senders.mail?.(mail)));
  const failed = mails.filter((_mail, index) => results[index] === "failed");
  if (failed.length === 0) return;
  if (failed.length === mails.length) throw new Error("The mail was not delivered");

  // Trying the whole job again would send the other mailboxes a duplicate each time.
  const retries = failed.map(({ to }) => {
    const recipient: JobRecipient = { sealedRecipient: keys.seal(to, binding), isForOneRecipient: true };
    return { name: job.name, data: { ...(job.data as object), ...recipient } };
  });
  await changeAccount(ctx, account.id, ({ queue }) => queue(...retries));
}
