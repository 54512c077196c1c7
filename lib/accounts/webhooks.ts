// What the paper's other systems are told about an account, in the accounts API and in webhooks alike.
import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Account } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import type { JobDraft } from "#lib/model/job";

export const WEBHOOK_JOB = "webhook";

type Described = Pick<
  Account,
  "id" | "email" | "name" | "externalId" | "role" | "entitlements" | "suspendedAt" | "createdAt"
>;

export function publicAccount(account: Described) {
  const { id, email, name, externalId, role, entitlements } = account;
  const [suspended, createdAt] = [account.suspendedAt !== null, account.createdAt.toISOString()];
  return { id, email, name, externalId, role, entitlements, suspended, createdAt };
}

export interface WebhookJob {
  /** Stays the same in every try, so that the receiver can tell a repeat. */
  webhookId: string;
  sealedBody: string;
}

type Sender = Pick<Services, "config" | "keys" | "now">;

/** One job, or none if no webhook is set up. Queue it under no account, since it must outlive a deletion. */
export function webhookJobs(
  { config, keys, now }: Sender,
  type: "account.created" | "account.updated" | "account.deleted",
  account: Described,
): JobDraft[] {
  if (!config.WEBHOOK_URL) return [];
  const { id, externalId } = account;
  const data = type === "account.deleted" ? { id, externalId } : publicAccount(account);
  const body = JSON.stringify({ type, timestamp: new Date(now()), data });
  const job: WebhookJob = { webhookId: `msg_${randomUUID()}`, sealedBody: keys.seal(body, WEBHOOK_JOB) };
  return [{ name: WEBHOOK_JOB, data: job }];
}

/** The webhook for one write to an account. There is none unless other systems can see a difference. */
export function webhooksForWrite(
  sender: Sender,
  before: Account,
  patch: Partial<Account> = {},
  isNew: boolean,
) {
  if (!sender.config.WEBHOOK_URL) return [];
  const written = Object.entries(patch).filter(([, value]) => value !== undefined);
  const after: Account = { ...before, ...Object.fromEntries(written) };
  if (isNew) return webhookJobs(sender, "account.created", after);
  const isSame = isDeepStrictEqual(publicAccount(before), publicAccount(after));
  return isSame ? [] : webhookJobs(sender, "account.updated", after);
}
