import { WEBHOOK_JOB } from "#lib/accounts/webhooks";
import { PASS_NEWS_JOB, sendPassNews } from "#lib/delivery/pass-news";
import { sendNotice } from "#lib/delivery/send-notice";
import { sendWelcome, WELCOME_JOB } from "#lib/delivery/send-welcome";
import { sendWebhook } from "#lib/delivery/webhook";
import { LINK_JOB } from "#lib/links/request-link";
import { sendLink } from "#lib/links/send-link";
import { settlePush } from "#lib/mfa/pipeline/push-prompts";
import type { JobHandler } from "#lib/model/context";
import { RECOVERY_NEWS_JOB, RECOVERY_PHONE_JOB } from "#lib/model/recovery";
import { sendRecoveryNews } from "#lib/recovery/send-news";
import { clearLapsedRecovery, RECOVERY_LAPSE_JOB } from "#lib/recovery/waiting";
import { FAREWELL_JOB, sendFarewell } from "#lib/personal-data/farewell";
import { EMAIL_CHANGE_JOB, sendEmailChangeMail } from "#lib/self-service/email-change/letters";
import { LOGOUT_JOB } from "#lib/model/job";
import { sendLogout } from "#lib/provider/open-provider";
import { logRelayedEvents, RELAY_JOB } from "#lib/upkeep/relay-events";

export const JOB_HANDLERS: Record<string, JobHandler> = {
  notice: sendNotice,
  [RELAY_JOB]: logRelayedEvents,
  [PASS_NEWS_JOB]: sendPassNews,
  [LINK_JOB]: sendLink,
  [EMAIL_CHANGE_JOB]: sendEmailChangeMail,
  [WELCOME_JOB]: sendWelcome,
  [FAREWELL_JOB]: sendFarewell,
  [WEBHOOK_JOB]: sendWebhook,
  [LOGOUT_JOB]: sendLogout,
  [RECOVERY_NEWS_JOB]: sendRecoveryNews,
  [RECOVERY_PHONE_JOB]: sendRecoveryNews,
  [RECOVERY_LAPSE_JOB]: (ctx, { accountId }) => clearLapsedRecovery(ctx, accountId),
  "push-timeout": (ctx, { data }) => settlePush(ctx, (data as { sessionId: string }).sessionId),
};
