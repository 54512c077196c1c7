import { findProfile } from "#lib/accounts/profile";
import { composeMail, composePush, composeText } from "#lib/delivery/compose";
import { mailOwner } from "#lib/delivery/mail-owner";
import { tellPhone } from "#lib/delivery/tell-phone";
import type { RecoveryFacts } from "#lib/delivery/templates/recovery";
import type { Account, Recovery } from "#lib/model/account";
import type { Context, JobHandler } from "#lib/model/context";
import { liveRecovery, type RecoveryNews } from "#lib/model/recovery";
import { secondsUntil } from "#lib/platform/time";
import { recoveryLink } from "./recovery-links.ts";

/** Tells the mailbox or one phone about a recovery. News that is out of date is dropped. */
export const sendRecoveryNews: JobHandler = async (ctx, job) => {
  const { recoveryId, news, phoneId } = job.data as RecoveryNews;
  const profile = job.accountId && (await findProfile(ctx.db, "id", job.accountId));
  if (!profile) return;
  const { account, factors } = profile;
  const recovery = liveRecovery(ctx, account);
  const isOver = news === "stopped" || news === "done";
  if (!isOver && recovery?.id !== recoveryId) return;

  const facts = factsOf(ctx, account, isOver ? null : recovery);
  if (!phoneId) {
    return mailOwner(ctx, job, account, (email) => {
      // The link that starts a recovery proves the account's mailbox, so no other mailbox may get it.
      const told = news === "asked" && email !== account.email ? "askedCopy" : news;
      return composeMail(ctx, { ...account, email }, "recovery", { ...facts, news: told });
    });
  }
  const phone = factors.find(({ id }) => id === phoneId);
  if (!phone || !recovery) return;
  // A paired phone that takes no notifications is told by its approver page.
  await tellPhone(ctx, phone, {
    topic: "recovery",
    text: composeText(ctx, account.locale, "recovery", facts),
    push: composePush(ctx, account.locale, "recovery", facts),
    validSeconds: ctx.config.MFA_RECOVERY_WAIT_SECONDS,
  });
};

function factsOf(ctx: Context, account: Account, recovery: Recovery | null): RecoveryFacts {
  const waitLeft = recovery?.readyAt && secondsUntil(recovery.readyAt, ctx.now());
  return {
    askedFrom: recovery,
    waitSeconds: waitLeft ?? ctx.config.MFA_RECOVERY_WAIT_SECONDS,
    validSeconds: secondsUntil(recovery?.lapsesAt ?? 0, ctx.now()),
    startPath: recoveryLink(ctx, account, "start"),
    cancelPath: recoveryLink(ctx, account, "cancel"),
  };
}
