import { findProfile } from "#lib/accounts/profile";
import type { Locale } from "#lib/i18n/locales";
import { queueJobs } from "#lib/jobs/queue";
import type { Context } from "#lib/model/context";
import { hashRecipient, type JobDraft } from "#lib/model/job";
import { familiarBrowser } from "#lib/session/familiar";
import {
  countFailure,
  countOrWait,
  linksFromThrottle,
  secondsToWait,
  type Throttle,
} from "#lib/throttle/back-off";
import { EMAIL_ADDRESSES_PER_INBOX, inboxOf } from "#lib/throttle/sign-in-codes";
import { noteIpWait } from "#lib/throttle/sign-in-waits";
import type { LinkRequest } from "./links.ts";

export interface LinkJob {
  sealedRequest: string;
  locale: Locale;
  at: number;
  /** The inbox has had all its mail for now, so only an e-mail address with an account is written to. */
  onlyToAccount?: boolean;
}

export const LINK_JOB = "link";

type Result = { outcome: "QUEUED" } | { outcome: "THROTTLED"; retryAfterSeconds: number };

/** A stranger gets the same answers whether or not the e-mail address has an account. */
export async function requestLink(ctx: Context, request: LinkRequest): Promise<Result> {
  const throttles = [linksFromThrottle(ctx), recipientThrottle(ctx, request)];
  // Requests for other spellings must not keep the inbox's own e-mail address from signing up.
  const isPlainSpelling = request.email === inboxOf(request.email);
  if (request.purpose !== "reset" && !isPlainSpelling) throttles.push(inboxThrottle(ctx, request));
  const result = await queueLink(ctx, request, throttles);
  if (result.outcome === "QUEUED" || request.purpose !== "reset") return result;
  // Strangers may have used up both throttles, so a familiar browser has a throttle of its own.
  const browser = familiarBrowser(ctx, (await findProfile(ctx.db, "email", request.email))?.account);
  if (browser) return queueLink(ctx, request, [recipientThrottle(ctx, request, browser)]);
  await noteIpWait(ctx, request.email);
  return result;
}

/** The job that mails a link. It counts against no throttle. */
export function linkJob(
  { keys, visitor, now }: Context,
  request: LinkRequest,
  onlyToAccount?: boolean,
): JobDraft {
  const sealedRequest = keys.seal(JSON.stringify(request), LINK_JOB);
  const data: LinkJob = { sealedRequest, locale: visitor.locale, at: now(), onlyToAccount };
  return { name: LINK_JOB, data, recipientHash: hashRecipient(keys, request.email) };
}

async function queueLink(ctx: Context, request: LinkRequest, throttles: Throttle[]): Promise<Result> {
  // Checked first, so that a request which one throttle refuses is not counted against the others.
  const waiting = await secondsToWait(ctx, throttles);
  if (waiting > 0) return { outcome: "THROTTLED", retryAfterSeconds: waiting };

  return ctx.db.$transaction(async (db) => {
    const retryAfterSeconds = await countOrWait({ ...ctx, db }, throttles);
    if (retryAfterSeconds > 0) return { outcome: "THROTTLED", retryAfterSeconds };
    // A reset is queued even past the inbox's limit. Otherwise a stranger could use up that limit with other
    // spellings, and keep the owner from getting a link.
    const isInboxFull =
      request.purpose === "reset" && !(await countFailure({ ...ctx, db }, inboxThrottle(ctx, request)));
    await queueJobs(ctx, db, [linkJob(ctx, request, isInboxFull)]);
    return { outcome: "QUEUED" };
  });
}

// A recipient has one count for each purpose. So if a stranger uses up the resets, the owner has at least been sent
// reset links that work.
function recipientThrottle({ keys, config }: Context, { purpose, email }: LinkRequest, ...browser: string[]) {
  return {
    key: keys.hash("links-to", purpose, email, ...browser),
    limit: config.THROTTLE_LINKS_PER_RECIPIENT,
  };
}

/** Without this count, a stranger could flood an inbox by asking for mai+1@, mai+2@ and so on. */
function inboxThrottle({ keys, config }: Context, { purpose, email }: LinkRequest) {
  const limit = config.THROTTLE_LINKS_PER_RECIPIENT * EMAIL_ADDRESSES_PER_INBOX;
  return { key: keys.hash("links-to-inbox", purpose, inboxOf(email)), limit };
}
