// Caps on the audit rows and notices of one account. The counts are in its row, so they commit with what they count.
import type { Repeats } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { EVENT_GROUPS, type AuditDraft, type AuditOutcome } from "#lib/model/event";
import type { JobDraft } from "#lib/model/job";
import { noticeJob, type NoticeJob } from "#lib/model/notice";
import { isLoopback } from "#lib/platform/ip";
import type { Queryable } from "#lib/platform/database/client";
import type { Cap } from "#lib/platform/settings";
import { HOUR, secondsUntil } from "#lib/platform/time";
import { ipBudget, spend } from "./budget.ts";
import { TurnedAway } from "./hashing.ts";

/**
 * Sign-in events, which are dropped past the cap. Refusing the action instead would let a stranger shut the
 * owner out.
 */
const LEFT_OUT: AuditOutcome[] = [
  ...EVENT_GROUPS.signIn,
  "STEP_UP_REQUIRED",
  "CHALLENGE_SENT",
  "DELIVERY_FAILED",
  "SUCCESS",
  "INVALID_CODE",
  "EXPIRED_CODE",
  "REPLAYED_CODE",
  "ADDITIONAL_FACTOR_REQUIRED",
  "RISK_DENY",
  "SESSION_STALE",
  "CANCELLED",
  "DEVICE_TRUSTED",
  "TRUST_ENDED",
  "SESSIONS_ENDED",
  "SITE_ENTERED",
  "SITE_TOKENS_REVOKED",
];

/**
 * These actions must never happen without an event, so past the cap the action is refused. That also limits how
 * often each can be reversed. An outcome in neither list is caused by staff, or has a throttle of its own.
 */
const REFUSED: AuditOutcome[] = [
  "FACTOR_ADDED",
  "FACTOR_CHANGED",
  "IDENTITY_LINKED",
  "NAME_CHANGED",
  "DATA_EXPORTED",
];

/** An account's first events of a kind do not count against the IP address, which a whole town may share. */
const ORDINARY_EVENTS = 10;

interface Counting {
  ctx: Context;
  db: Queryable;
  repeats: Repeats;
}

interface Drafts {
  events?: AuditDraft[];
  jobs?: JobDraft[];
}

/** What to store of these events and jobs, and the counts to store with them. May throw `TurnedAway`. */
export async function capRepeats(ctx: Context, db: Queryable, before: Repeats | null, drafts: Drafts) {
  const repeats =
    before && before.until > ctx.now() ? structuredClone(before) : { until: ctx.now() + HOUR, counts: {} };
  const counting: Counting = { ctx, db, repeats };
  const events: AuditDraft[] = [];
  const jobs: JobDraft[] = [];
  for (const event of drafts.events ?? []) events.push(...(await capEvent(counting, event)));
  for (const job of drafts.jobs ?? []) jobs.push(...(await capNotice(counting, job)));
  return { events, jobs, repeats };
}

/** Whether the account has had as many events of this kind as one hour allows. */
export function hasReachedCap(
  { config, now }: Context,
  repeats: Repeats | null,
  outcome: AuditOutcome,
): boolean {
  return (
    !!repeats && repeats.until > now() && (repeats.counts[outcome] ?? 0) >= config.CAP_EVENTS_PER_ACCOUNT
  );
}

async function capEvent(counting: Counting, event: AuditDraft): Promise<AuditDraft[]> {
  const { ctx, repeats } = counting;
  const { outcome, details } = event;
  // A password reset ends any wait that an intruder has caused.
  if (outcome === "PASSWORD_RESET")
    for (const refused of [...REFUSED, "SITE_ENTERED"]) repeats.counts[refused] = 0;
  const isRefusable = REFUSED.includes(outcome);
  if (details?.by || !(isRefusable || LEFT_OUT.includes(outcome))) return [event];

  const limit = ctx.config.CAP_EVENTS_PER_ACCOUNT;
  const count = repeats.counts[outcome] ?? 0;
  if (count >= limit) {
    ctx.metrics.caps.inc({ cap: "CAP_EVENTS_PER_ACCOUNT" });
    if (isRefusable) throw turnedAway(secondsUntil(repeats.until, ctx.now()));
    return [];
  }
  const wait = count < ORDINARY_EVENTS ? 0 : await chargeIp(counting, "CAP_EVENTS_PER_ADDRESS");
  if (wait > 0 && isRefusable) throw turnedAway(wait);
  const isLast = wait > 0 || count + 1 === limit;
  repeats.counts[outcome] = isLast ? limit : count + 1;
  return [isLast && !isRefusable ? { ...event, details: { ...details, capped: true } } : event];
}

/** The first notice of each kind is always sent. Past the cap, a single mail says that more has happened. */
async function capNotice(counting: Counting, job: JobDraft): Promise<JobDraft[]> {
  if (job.name !== "notice") return [job];
  const { ctx, repeats } = counting;
  const { kind } = (job.data as NoticeJob).notice;
  const count = repeats.counts[kind] ?? 0;
  const { CAP_NOTICES_PER_ACCOUNT: cap, MFA_RECOVERY_CODES: codes } = ctx.config;
  // Report every backup code of a set, because the notice about the last code matters most.
  if (count >= (kind === "recovery-code-used" ? Math.max(cap, codes) : cap)) {
    ctx.metrics.caps.inc({ cap: "CAP_NOTICES_PER_ACCOUNT" });
  } else if (count === 0 || (await chargeIp(counting, "CAP_MAILS_PER_ADDRESS")) === 0) {
    repeats.counts[kind] = count + 1;
    return [job];
  }
  if (repeats.counts["much-activity"]) return [];
  repeats.counts["much-activity"] = 1;
  return [noticeJob(ctx, { kind: "much-activity" })];
}

async function chargeIp({ ctx, db }: Counting, cap: Cap): Promise<number> {
  const { ip } = ctx.visitor;
  return ip && !isLoopback(ip) ? spend({ ...ctx, db }, [ipBudget(ctx, cap)]) : 0;
}

const turnedAway = (retryAfterSeconds: number) => new TurnedAway({ outcome: "THROTTLED", retryAfterSeconds });
