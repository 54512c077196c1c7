import { findProfile } from "#lib/accounts/profile";
import type { JobHandler } from "#lib/model/context";
import { recipientBinding, type NoticeJob } from "#lib/model/notice";
import { composeMail } from "./compose.ts";

export const sendNotice: JobHandler = async (ctx, { accountId, data }) => {
  const { db, keys, locate, senders } = ctx;
  const profile = accountId && (await findProfile(db, "id", accountId));
  if (!profile || !senders.mail) return;
  const { notice, at, browser, network, sealedRecipient } = data as NoticeJob;
  const { id, locale } = profile.account;
  const email = sealedRecipient ? keys.open(sealedRecipient, recipientBinding(id)) : profile.account.email;
  const place = network ? await locate(network) : null;

  const mail = composeMail(ctx, { email, locale }, "notice", { notice, at, browser, place: place?.name });
  if ((await senders.mail(mail)) === "failed") throw new Error("The notice was not delivered");
};
