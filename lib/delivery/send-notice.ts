import { findProfile } from "#lib/accounts/profile";
import type { JobHandler } from "#lib/model/context";
import type { NoticeJob } from "#lib/model/notice";
import { composeMail } from "./compose.ts";
import { mailOwner } from "./mail-owner.ts";

export const sendNotice: JobHandler = async (ctx, job) => {
  const profile = job.accountId && (await findProfile(ctx.db, "id", job.accountId));
  if (!profile || !ctx.senders.mail) return;
  const { account } = profile;
  const { notice, at, browser, network } = job.data as NoticeJob;
  const place = network ? await ctx.locate(network) : null;
  const facts = { notice, at, browser, place: place?.name };
  await mailOwner(ctx, job, account, (email) => composeMail(ctx, { ...account, email }, "notice", facts));
};
