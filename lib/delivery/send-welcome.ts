import { findProfile } from "#lib/accounts/profile";
import type { JobHandler } from "#lib/model/context";
import { composeMail } from "./compose.ts";
import { mailOwner } from "./mail-owner.ts";

export const WELCOME_JOB = "welcome";

/** Tells a reader that an account has been made for them. The mail holds no secret, so it never expires. */
export const sendWelcome: JobHandler = async (ctx, job) => {
  const profile = job.accountId && (await findProfile(ctx.db, "id", job.accountId));
  if (!profile || !ctx.senders.mail) return;
  const { account } = profile;
  const facts = { byCode: ctx.config.SIGN_IN_BY_CODE };
  await mailOwner(ctx, job, account, (email) => composeMail(ctx, { ...account, email }, "welcome", facts));
};
