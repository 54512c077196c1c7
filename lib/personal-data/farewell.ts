import { composeMail } from "#lib/delivery/compose";
import type { Locale } from "#lib/i18n/locales";
import type { JobHandler, Services } from "#lib/model/context";
import type { JobDraft } from "#lib/model/job";

export const FAREWELL_JOB = "farewell";

interface Recipient {
  email: string;
  locale: Locale;
}

/** The job keeps the e-mail address, encrypted, only until the mail has left. */
export function farewellJob({ keys }: Services, { email, locale }: Recipient): JobDraft {
  const sealedRecipient = keys.seal(JSON.stringify({ email, locale }), FAREWELL_JOB);
  return { name: FAREWELL_JOB, data: { sealedRecipient } };
}

export const sendFarewell: JobHandler = async (ctx, { data }) => {
  const { sealedRecipient } = data as { sealedRecipient: string };
  const recipient = JSON.parse(ctx.keys.open(sealedRecipient, FAREWELL_JOB)) as Recipient;
  const result = await ctx.senders.mail?.(composeMail(ctx, recipient, "farewell", null));
  if (result === "failed") throw new Error("The farewell was not delivered");
};
