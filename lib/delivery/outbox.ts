import { randomUUID } from "node:crypto";
import type { Services } from "#lib/model/context";
import { hashRecipient } from "#lib/model/job";
import type { Mail, Sender, Sms } from "#lib/model/senders";
import type { Queryable } from "#lib/platform/database/client";
import type { Keys } from "#lib/platform/keys";

type Store = Pick<Services, "db" | "keys" | "now">;

interface OutboxMessage {
  channel: "mail" | "sms";
  to: string;
  subject?: string;
  text: string;
  html?: string;
}

const SHOWN = 50;

/** Local mode's senders. Messages hold codes, so they are sealed like any other secret. */
export function outboxSenders({ db, keys, now }: Store): { mail: Sender<Mail>; sms: Sender<Sms> } {
  async function keep(message: OutboxMessage) {
    const id = randomUUID();
    const secret = keys.seal(JSON.stringify(message), `outbox:${id}`);
    const recipientHash = hashRecipient(keys, message.to);
    await db.outboxMessage.create({ data: { id, secret, recipientHash, createdAt: new Date(now()) } });
    return "sent" as const;
  }
  return {
    mail: ({ to, subject, text, html }) => keep({ channel: "mail", to, subject, text, html }),
    sms: ({ to, body }) => keep({ channel: "sms", to, text: body }),
  };
}

/** Newest first. Messages sealed under a retired key are left out. */
export async function readOutbox({ db, keys }: Store) {
  const rows = await db.outboxMessage.findMany({
    where: { OR: keys.keyIds.map((id) => ({ secret: { startsWith: `${id}.` } })) },
    orderBy: { createdAt: "desc" },
    take: SHOWN,
  });
  return rows.map(({ id, secret, createdAt }) => ({
    id,
    createdAt,
    ...(JSON.parse(keys.open(secret, `outbox:${id}`)) as OutboxMessage),
  }));
}

/** `recipients` are e-mail addresses and phone numbers. */
export async function forgetMessages(keys: Keys, tx: Queryable, recipients: string[]): Promise<void> {
  const hashes = recipients.map((recipient) => hashRecipient(keys, recipient));
  await tx.outboxMessage.deleteMany({ where: { recipientHash: { in: hashes } } });
}
