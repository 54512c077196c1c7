import { contestedEmails, findEmailChanges } from "#lib/accounts/email-changes";
import { departuresOnDeletion } from "#lib/accounts/departures";
import { openSecret } from "#lib/accounts/factors";
import { webhookJobs } from "#lib/accounts/webhooks";
import { writeTombstone } from "#lib/audit/roll";
import { forgetMessages } from "#lib/delivery/outbox";
import { queueJobs } from "#lib/jobs/queue";
import { forgetLinks } from "#lib/links/forget";
import type { Profile } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import type { Queryable } from "#lib/platform/database/client";

/**
 * Removes all that is held about an account, whose row `tx` has locked, and leaves a tombstone.
 * Returns its e-mail addresses: the present one, and those that get its notices because of a change of address.
 */
export async function erase(
  services: Services,
  tx: Queryable,
  profile: Profile,
  by: string,
): Promise<string[]> {
  const { account, factors } = profile;
  const changes = await findEmailChanges(services, tx, { accountId: account.id });
  const mentioned = changes.flatMap(({ from, to }) => [from, to]);
  const others = await tx.account.findMany({ where: { email: { in: mentioned } }, select: { email: true } });
  const isFree = (email: string) => !others.some((other) => other.email === email);
  // An e-mail address that was asked for and never confirmed may be someone else's, so its links and throttles stay.
  const emails = [...new Set([account.email, ...contestedEmails(changes, account.email).filter(isFree)])];
  const phones = factors.filter(({ type }) => type === "SMS").map((sms) => openSecret(services.keys, sms));

  await forgetLinks(services, tx, emails);
  await forgetMessages(services.keys, tx, [account.email, ...mentioned.filter(isFree), ...phones]);
  await tx.pendingJob.deleteMany({ where: { accountId: account.id } });
  // Every table that refers to the account goes with it.
  await tx.account.delete({ where: { id: account.id } });
  await writeTombstone(services, tx, account.id, by);
  const departures = departuresOnDeletion(services.keys, account).map((hash) => ({ hash }));
  await tx.departure.createMany({ data: departures, skipDuplicates: true });
  await queueJobs(services, tx, webhookJobs(services, "account.deleted", account));
  return emails;
}
