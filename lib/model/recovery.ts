import type { Translator } from "#lib/i18n/translator";
import type { Settings } from "#lib/platform/settings";
import type { Account, Recovery } from "./account.ts";
import type { JobDraft } from "./job.ts";
import type { Visit } from "./session.ts";

export const RECOVER_PATH = "/recover";
export const REPLACE_PATH = "/account/security/replace";

export type StartedRecovery = Recovery & { readyAt: number };

interface Timing {
  config: Pick<Settings, "MFA_RECOVERY_WAIT_SECONDS">;
  now(): number;
}

export const isRecoveryOn = ({ MFA_RECOVERY_WAIT_SECONDS: wait }: Timing["config"]) => wait > 0;

export function liveRecovery({ config, now }: Timing, { recovery }: Account): Recovery | null {
  return isRecoveryOn(config) && recovery && now() < recovery.lapsesAt ? recovery : null;
}

/** A recovery whose wait is running or over. */
export function startedRecovery(timing: Timing, account: Account): StartedRecovery | null {
  const recovery = liveRecovery(timing, account);
  return recovery?.readyAt === undefined ? null : { ...recovery, readyAt: recovery.readyAt };
}

/** Whether a recovery opened this session, and the reader has not yet set up the new factor. */
export const isRecovering = (timing: Timing, { account, session }: Visit) =>
  liveRecovery(timing, account)?.sessionId === session.id;

/** "Firefox · Windows, Hanoi, VN" */
export const whenceOf = (t: Translator, { browser, place }: Pick<Recovery, "browser" | "place">) =>
  [browser || t("site.unknownBrowser"), place].filter(Boolean).join(", ");

export const RECOVERY_NEWS_JOB = "recovery-news";
/** The same job under another name, which gives it its own lane. So a mail server that hangs delays no text. */
export const RECOVERY_PHONE_JOB = "recovery-phone-news";

/** Each `news` has its texts under `recovery.news`. */
export interface RecoveryNews {
  recoveryId: string;
  news: "asked" | "waiting" | "ready" | "stopped" | "done";
  /** The factor id of the phone to tell. Without it, the news goes by mail. */
  phoneId?: string;
}

export const recoveryNewsJob = (data: RecoveryNews, runAt?: number): JobDraft => ({
  name: data.phoneId ? RECOVERY_PHONE_JOB : RECOVERY_NEWS_JOB,
  data,
  runAt,
});
