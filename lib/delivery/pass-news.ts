// Tells an account's phones that a help desk pass was issued. Its mailbox gets an ordinary notice.
import { findProfile } from "#lib/accounts/profile";
import type { Profile } from "#lib/model/account";
import type { JobHandler } from "#lib/model/context";
import { realFactors } from "#lib/model/holdings";
import type { JobDraft } from "#lib/model/job";
import { composePush, composeText } from "./compose.ts";
import { tellPhone } from "./tell-phone.ts";

export const PASS_NEWS_JOB = "pass-news";

/** One job for each phone, so that one which cannot be reached holds up no other. */
export const tellPhonesOfPass = (profile: Profile): JobDraft[] =>
  realFactors(profile)
    .filter(({ type }) => type === "SMS" || type === "PUSH")
    .map(({ id }) => ({ name: PASS_NEWS_JOB, data: { phoneId: id } }));

export const sendPassNews: JobHandler = async (ctx, { accountId, data }) => {
  const profile = accountId ? await findProfile(ctx.db, "id", accountId) : null;
  const phone = profile?.factors.find(({ id }) => id === (data as { phoneId: string }).phoneId);
  if (!profile || !phone) return;
  const { locale } = profile.account;
  await tellPhone(ctx, phone, {
    topic: "pass",
    text: composeText(ctx, locale, "pass", null),
    push: composePush(ctx, locale, "pass", null),
    validSeconds: ctx.config.MFA_PASS_SECONDS,
  });
};
