import { composeMail } from "#lib/delivery/compose";
import type { Locale } from "#lib/i18n/locales";
import type { Context, JobHandler } from "#lib/model/context";

export const FAREWELL_JOB = "farewell";

interface Recipient {
  email: string;
  locale: Locale;
}

async function deliver(ctx: Context, recipient: Recipient): Promise<boolean> {
  return (await ctx.senders.mail?.(composeMail(ctx, recipient, "farewell", null))) !== "failed";
}

/** Sent on the spot, so that no queue keeps the address. Only a mail outage leaves it there, sealed, until it is sent. */
export async function sayFarewell(ctx: Context, { email, locale }: Recipient): Promise<void> {
  if (await deliver(ctx, { email, locale })) return;
  const data = { sealedRecipient: ctx.keys.seal(JSON.stringify({ email, locale }), FAREWELL_JOB) };
  await ctx.db.pendingJob.create({ data: { name: FAREWELL_JOB, data, runAt: new Date(ctx.now()) } });
}

export const sendFarewell: JobHandler = async (ctx, { data }) => {
  const { sealedRecipient } = data as { sealedRecipient: string };
  const recipient = JSON.parse(ctx.keys.open(sealedRecipient, FAREWELL_JOB)) as Recipient;
  if (!(await deliver(ctx, recipient))) throw new Error("The farewell was not delivered");
};
