// Whether each of the latest mails and texts to an account left, for the help desk. No content is kept.
import type { Services } from "#lib/model/context";
import type { Mail, SendResult, Sms } from "#lib/model/senders";
import type { Queryable } from "#lib/platform/database/client";
import { inEvenTime } from "#lib/platform/even-time";

const KEPT_PER_ACCOUNT = 10;

export interface Delivery {
  channel: "mail" | "sms";
  kind: string | null;
  result: SendResult;
  at: Date;
}

const RECORD = `-- prepare: record-delivery
  WITH recipient AS (
    SELECT id FROM accounts WHERE id = coalesce($1::uuid, (SELECT id FROM accounts WHERE email = $2))
  ), pushed_out AS (
    DELETE FROM deliveries WHERE id IN (
      SELECT id FROM deliveries WHERE "accountId" = (TABLE recipient)
      ORDER BY id DESC OFFSET ${KEPT_PER_ACCOUNT - 1})
  )
  INSERT INTO deliveries ("accountId", channel, kind, result, at) SELECT id, $3, $4, $5, $6::timestamptz FROM recipient`;

/** A message to somebody who has no account is not recorded. It never throws, because the message has gone. */
export async function recordDelivery(
  { db, log, now }: Pick<Services, "db" | "log" | "now">,
  message: Mail | Sms,
  result: SendResult,
): Promise<void> {
  const [channel, email, kind] = "subject" in message ? ["mail", message.to, message.kind] : ["sms"];
  const recording = db
    .$executeRawUnsafe(
      RECORD,
      message.accountId ?? null,
      email ?? null,
      channel,
      kind ?? null,
      result,
      new Date(now()),
    )
    .catch((err: unknown) => log.warn({ err }, "a delivery could not be recorded"));
  // Anyone can ask for a sign-in code to any e-mail address, and can time the answer.
  await (kind === "signInCode" ? inEvenTime(recording) : recording);
}

/** Newest first. */
export async function latestDeliveries(db: Queryable, accountId: string): Promise<Delivery[]> {
  const rows = await db.delivery.findMany({
    where: { accountId },
    select: { channel: true, kind: true, result: true, at: true },
    orderBy: { id: "desc" },
    take: KEPT_PER_ACCOUNT,
  });
  return rows as Delivery[];
}
