import type { Services } from "#lib/model/context";
import { hashRecipient } from "#lib/model/job";
import type { Queryable } from "#lib/platform/database/client";

/** Ends the links mailed to these e-mail addresses, and those still queued. */
export async function forgetLinks({ keys }: Services, tx: Queryable, emails: string[]): Promise<void> {
  const where = { recipientHash: { in: emails.map((email) => hashRecipient(keys, email)) } };
  await tx.pendingJob.deleteMany({ where });
  await tx.link.deleteMany({ where });
}
