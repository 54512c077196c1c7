import type * as Row from "#lib/generated/client";
import type { Account } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { hashRecipient } from "#lib/model/job";
import type { Queryable } from "#lib/platform/database/client";
import { tryToOpen, type Keys } from "#lib/platform/keys";

/** What an undo goes back to. It is noted when the change is confirmed. */
export interface WaysIn extends Pick<Account, "knownDevices" | "emailCodesBarred" | "linkingBarred"> {
  hasPassword: boolean;
  /** The factors that an undo keeps: those that were settled. */
  factorIds: string[];
  /** Every strong factor that was held, settled or not. Release 0.2.0 did not note them. */
  strongFactorIds?: string[];
  /** The linked identities that an undo keeps: those that were settled. */
  identities: Pick<Row.Identity, "issuer" | "subject">[];
}

interface Contents {
  from: string;
  to: string;
  /**
   * A hash of the account's credentials, so that the request stops working when the password changes. It is empty
   * once the change is confirmed.
   */
  standing: string;
  /** A factor added at or before this time is settled. Release 0.2.0 did not note it. */
  settledBefore?: number;
  /** A settled strong factor authorised the change, so the old e-mail address cannot undo it. */
  isFinal?: boolean;
  /** The admin who asked for the change, if it was not the owner. */
  movedBy?: string;
  /** Present for as long as the change can be undone. */
  before?: WaysIn;
  /** Present after an undo. "with-earlier" means that the undo of an earlier change took this one back too. */
  undone?: { lostBackupCodes: boolean } | "with-earlier";
}

export type EmailChange = Omit<Row.AddressChange, "secret" | "earlierEmailHash"> & Contents;

export const changeBinding = ({ id, accountId }: Pick<EmailChange, "id" | "accountId">) =>
  `address-change:${accountId}:${id}`;

export async function saveEmailChange(keys: Keys, tx: Queryable, change: EmailChange): Promise<void> {
  const { id, accountId, afterEvent, expiresAt, ...contents } = change;
  const secret = keys.seal(JSON.stringify(contents), changeBinding(change));
  const earlierEmailHash = hashRecipient(keys, earlierEmailOf(change));
  const row = { id, accountId, afterEvent, expiresAt, secret, earlierEmailHash };
  await tx.addressChange.upsert({ where: { id }, create: row, update: row });
}

/** The changes that have not expired: the confirmed ones, oldest first, and then any that waits to be confirmed. */
export async function findEmailChanges(
  { keys, now }: Services,
  db: Queryable,
  where: { id: string } | { accountId: string } | { earlierEmailHash: string | null },
): Promise<EmailChange[]> {
  const rows = await db.addressChange.findMany({
    where: { ...where, expiresAt: { gt: new Date(now()) } },
    orderBy: { afterEvent: "asc" },
    omit: { earlierEmailHash: true },
  });
  return rows.flatMap(({ secret, ...row }) => {
    const contents = tryToOpen(keys, secret, changeBinding(row));
    return contents ? { ...row, ...(JSON.parse(contents) as Contents) } : [];
  });
}

/** The e-mail address that the account left by this change, or by undoing it. */
export const earlierEmailOf = ({ undone, from, to }: EmailChange) => (undone ? to : from);

/** The ids of the accounts that had this e-mail address, for as long as we keep their changes. */
export async function accountsThatLeft(services: Services, email: string): Promise<string[]> {
  // Rows that release 0.2.0 wrote have no hash, and must be opened. They are gone a week after the upgrade.
  const hashes = [hashRecipient(services.keys, email), null];
  const found = await Promise.all(
    hashes.map((earlierEmailHash) => findEmailChanges(services, services.db, { earlierEmailHash })),
  );
  return found
    .flat()
    .flatMap((change) => (isConfirmed(change) && earlierEmailOf(change) === email ? change.accountId : []));
}

export const isConfirmed = ({ afterEvent }: EmailChange) => afterEvent !== null;

/**
 * This limit keeps repeated changes from multiplying the account's mail. The oldest e-mail addresses are kept,
 * because they are the most likely to be the owner's.
 */
export const MOST_OTHER_EMAILS = 5;

/**
 * The e-mail addresses that may be the owner's, besides the present one: an old address that can still undo a change,
 * and the new address of a change that was undone lately.
 */
export function contestedEmails(changes: EmailChange[], presentEmail: string): string[] {
  const emails = changes.flatMap(({ before, undone, from, to }) => (before ? from : undone ? to : []));
  return [...new Set(emails)].filter((email) => email !== presentEmail).slice(0, MOST_OTHER_EMAILS);
}
