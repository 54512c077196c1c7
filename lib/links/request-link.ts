import { findProfile } from "#lib/accounts/profile";
import type { Locale } from "#lib/i18n/locales";
import { queueJobs } from "#lib/jobs/queue";
import type { Context } from "#lib/model/context";
import { hashRecipient, type JobDraft } from "#lib/model/job";
import { familiarBrowser } from "#lib/session/familiar";
import { countFailure, linksFromThrottle, secondsToWait, type Throttle } from "#lib/throttle/back-off";
import { noteIpWait } from "#lib/throttle/sign-in-waits";
import type { LinkRequest } from "./links.ts";

export interface LinkJob {
  sealedRequest: string;
  locale: Locale;
  at: number;
}

export const LINK_JOB = "link";

type Result = { outcome: "QUEUED" } | { outcome: "THROTTLED"; retryAfterSeconds: number };

/** A stranger gets the same answers whether or not the e-mail address has an account. */
export async function requestLink(ctx: Context, request: LinkRequest): Promise<Result> {
  const result = await queueLink(ctx, request, [linksFromThrottle(ctx), recipientThrottle(ctx, request)]);
  if (result.outcome === "QUEUED" || request.purpose !== "reset") return result;
  // Others may have used up both counts, so a familiar browser has one to fall back on.
  const browser = familiarBrowser(ctx, (await findProfile(ctx.db, "email", request.email))?.account);
  if (browser) return queueLink(ctx, request, [recipientThrottle(ctx, request, browser)]);
  await noteIpWait(ctx, request.email);
  return result;
}

/** The job that mails a link. It counts against no throttle. */
export function linkJob({ keys, visitor, now }: Context, request: LinkRequest): JobDraft {
  const sealedRequest = keys.seal(JSON.stringify(request), LINK_JOB);
  const data: LinkJob = { sealedRequest, locale: visitor.locale, at: now() };
  return { name: LINK_JOB, data, recipientHash: hashRecipient(keys, request.email) };
}

async function queueLink(ctx: Context, request: LinkRequest, throttles: Throttle[]): Promise<Result> {
  const waiting = await secondsToWait(ctx, throttles);
  if (waiting > 0) return { outcome: "THROTTLED", retryAfterSeconds: waiting };

  const isQueued = await ctx.db.$transaction(async (tx) => {
    for (const throttle of throttles) if (!(await countFailure(ctx, tx, throttle))) return false;
    await queueJobs(ctx, tx, [linkJob(ctx, request)]);
    return true;
  });
  if (isQueued) return { outcome: "QUEUED" };
  return { outcome: "THROTTLED", retryAfterSeconds: await secondsToWait(ctx, throttles) };
}

// A recipient has one count for each purpose: a stranger who uses up the resets has at least sent good links.
function recipientThrottle({ keys, config }: Context, { purpose, email }: LinkRequest, ...browser: string[]) {
  return {
    key: keys.hash("links-to", purpose, email, ...browser),
    limit: config.THROTTLE_LINKS_PER_RECIPIENT,
  };
}
