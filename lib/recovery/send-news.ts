import { openSecret } from "#lib/accounts/factors";
import { findProfile } from "#lib/accounts/profile";
import { composeMail, composePush, composeText } from "#lib/delivery/compose";
import { mailOwner } from "#lib/delivery/mail-owner";
import type { RecoveryFacts } from "#lib/delivery/templates/recovery";
import type { Account, Factor, Recovery } from "#lib/model/account";
import type { Context, JobHandler } from "#lib/model/context";
import { liveRecovery, type RecoveryNews } from "#lib/model/recovery";
import type { PushSubscription } from "#lib/model/senders";
import { secondsUntil } from "#lib/platform/time";
import { spend } from "#lib/throttle/budget";
import { textBudgets } from "#lib/throttle/codes";
import { recoveryLink } from "./recovery-links.ts";

/** Twilio keeps a text for no longer than this. */
const TEXT_VALID_SECONDS = 36_000;

/** Tells one channel how a recovery stands. News that has been overtaken is dropped. */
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
  const result = phone && recovery && (await tellPhone(ctx, account, facts, phone));
  if (result === "failed") throw new Error("The news of a recovery was not delivered");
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

/** A paired phone without notifications is told by its approver page. */
async function tellPhone(ctx: Context, account: Account, facts: RecoveryFacts, phone: Factor) {
  if (!phone.secret) return null;
  const secret = openSecret(ctx.keys, phone);
  if (phone.type === "SMS") {
    // Counted apart from the number's codes, which the asker could use up first. A failed job is tried again.
    if ((await spend(ctx, textBudgets(ctx, secret, "recovery"))) > 0) return "failed";
    const body = composeText(ctx, account.locale, "recovery", facts);
    return ctx.senders.sms?.({ to: secret, body, validSeconds: TEXT_VALID_SECONDS });
  }
  return ctx.senders.push({
    subscription: JSON.parse(secret) as PushSubscription,
    payload: composePush(ctx, account.locale, "recovery", facts),
    validSeconds: ctx.config.MFA_RECOVERY_WAIT_SECONDS,
  });
}
