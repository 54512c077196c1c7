import { emailAddress } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import type { SignInCodeFacts } from "#lib/delivery/templates/sign-in-code";
import type { Context } from "#lib/model/context";
import { deliveryFailure, type Refusal } from "#lib/model/outcomes";
import { safePath, signInPath, withQuery } from "#lib/model/paths";
import { isStaff } from "#lib/model/roles";
import { offersSignInCode, UNLOCK_PATH } from "#lib/model/sign-in-code";
import { inEvenTime } from "#lib/platform/even-time";
import { randomToken } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import { inTurn } from "#lib/platform/turns";
import { keepBrowserSecret, readBrowserSecret } from "#lib/session/cookies";
import { secondsToWait } from "#lib/throttle/back-off";
import { giveBack, spend } from "#lib/throttle/budget";
import { inboxBudget, inboxOf } from "#lib/throttle/sign-in-codes";
import { noteIpWait } from "#lib/throttle/sign-in-waits";
import {
  allowanceBudgets,
  allowanceOf,
  guessesPerCode,
  makeUnlockToken,
  UNLOCKED_ALLOWANCE,
  unlockMailBudget,
  type Unlock,
} from "./allowance.ts";
import {
  accountStamp,
  CODE_COOKIE,
  codeFlowStore,
  codeFromSeed,
  hashCode,
  readCodeFlow,
  secondsUntilResend,
  type CodeFlow,
  type SentCode,
} from "./flow.ts";
import { mailNow } from "./mail.ts";

/** Finding an account takes a little longer than finding none, so both take at least this long. */
const LOOK_UP_MS = 5;
/** More than can be alive at once, unless the operator has shortened the pause between codes. */
const CODES_KEPT = 25;

export interface CodeRequest {
  /** As it was typed. */
  email: unknown;
  returnTo?: unknown;
  signUp?: boolean;
  unlock?: Unlock;
}

export type CodeRequestResult =
  { outcome: "CHALLENGE_READY"; factorType: "EMAIL"; expiresInSeconds: number } | Refusal;

/**
 * Mails a code that works in this browser. Every e-mail address gets the same answer after the same work, whether it
 * belongs to a reader, to staff or to nobody. The mail is sent before answering, so that an outage can be told.
 */
export async function requestSignInCode(ctx: Context, request: CodeRequest): Promise<CodeRequestResult> {
  if (!offersSignInCode(ctx)) return { outcome: "FACTOR_UNAVAILABLE" };
  const email = emailAddress.safeParse(request.email).data;
  if (!email) return { outcome: "INVALID_FORMAT", expected: "email" };

  // A second press in this browser waits for the first, and then meets the pause between codes.
  return inTurn(readBrowserSecret(ctx, CODE_COOKIE) ?? randomToken(), async () => {
    const stored = await readCodeFlow(ctx);
    const earlier = stored?.email === email ? stored : null;
    const isSameInbox = stored && inboxOf(stored.email) === inboxOf(email);
    const asked = {
      email,
      returnTo: safePath(request.returnTo),
      signUp: request.signUp ?? false,
      unlockedUntil: request.unlock?.until ?? (isSameInbox ? stored.unlockedUntil : undefined),
    };
    const retryAfterSeconds = earlier ? secondsUntilResend(ctx, earlier) : 0;
    if (retryAfterSeconds === 0) return sendCode(ctx, asked, earlier?.codes ?? []);
    await saveFlow(ctx, asked);
    return { outcome: "THROTTLED", retryAfterSeconds, justSent: true };
  });
}

/**
 * The request that an unlock link makes. If this browser has begun a sign-in for the same inbox, that sign-in's
 * e-mail address and destination are kept.
 */
export async function unlockedRequest(ctx: Context, unlock: Unlock) {
  const flow = await readCodeFlow(ctx);
  return { email: unlock.email, ...(flow && inboxOf(flow.email) === inboxOf(unlock.email) && flow), unlock };
}

type Asked = Omit<CodeFlow, "codes">;

async function sendCode(ctx: Context, asked: Asked, earlier: SentCode[]): Promise<CodeRequestResult> {
  const { email } = asked;
  const { config, db } = ctx;
  const account = (await inEvenTime(findProfile(db, "email", email), LOOK_UP_MS))?.account;
  const allowance = allowanceOf(ctx, account, asked.unlockedUntil);
  const budgets = allowanceBudgets(ctx, email, allowance);
  const ipWait = await spend(ctx, [budgets.requests]);
  if (ipWait > 0) {
    await noteIpWait(ctx, email);
    return { outcome: "THROTTLED", retryAfterSeconds: ipWait };
  }
  // A mail that failed may have arrived all the same, so its code counts and stays good. Trying again sends that
  // same code, which gives a stranger no more guesses and so uses up no more of the allowance.
  const stamp = accountStamp(ctx, account);
  const unsent = earlier.findLast((each) => each.unsentSeed && each.guessesLeft > 0 && each.stamp === stamp);
  const wait = await spend(ctx, [...(unsent ? [] : budgets.unusedCodes), budgets.allCodes]);
  if (wait > 0) return refuseMoreCodes(ctx, asked, allowance, wait);

  const secret = keepBrowserSecret(ctx, CODE_COOKIE);
  const seed = unsent?.unsentSeed ?? randomToken();
  // Staff are told by mail why they get no code. Their flow stores a code that no typed digits can match.
  const isRefused = account !== undefined && isStaff(account.role);
  const code = isRefused ? seed : codeFromSeed(ctx, secret, seed);
  const facts: SignInCodeFacts = isRefused
    ? { kind: "staff", path: signInPath(asked.returnTo) }
    : { kind: "code", code };
  const sentAt = ctx.now();
  const delivery = await mailNow(ctx, email, facts);
  if (delivery !== "sent" && delivery !== "failed") return deliveryFailure(delivery);

  const sending = {
    hash: hashCode(ctx, secret, code),
    sentAt,
    expiresAt: sentAt + config.MFA_CODE_SECONDS * SECOND,
    unsentSeed: delivery === "failed" ? seed : undefined,
  };
  await saveFlow(ctx, asked, (codes) =>
    unsent
      ? codes.map((each) => (each.hash === sending.hash ? { ...each, ...sending } : each))
      : [...codes, { ...sending, guessesLeft: guessesPerCode(ctx), allowance, stamp }],
  );
  if (delivery === "failed") return deliveryFailure(delivery);
  return { outcome: "CHALLENGE_READY", factorType: "EMAIL", expiresInSeconds: config.MFA_CODE_SECONDS };
}

/** The mailbox gets one link a day, which gives the browser that opens it an allowance of its own. */
async function refuseMoreCodes(
  ctx: Context,
  asked: Asked,
  allowance: string,
  seconds: number,
): Promise<Refusal> {
  const refusal = { outcome: "THROTTLED", retryAfterSeconds: seconds } as const;
  if (allowance === UNLOCKED_ALLOWANCE) return refusal;
  // Once the whole inbox has had its codes, all its e-mail addresses share one link. Otherwise a stranger could flood
  // the inbox with these links instead.
  const isInboxFull = (await secondsToWait(ctx, [inboxBudget(ctx, asked.email)])) > 0;
  const recipient = isInboxFull ? inboxOf(asked.email) : asked.email;
  const unlockMails = unlockMailBudget(ctx, recipient);
  if ((await spend(ctx, [unlockMails])) === 0) {
    const path = withQuery(UNLOCK_PATH, { token: makeUnlockToken(ctx, recipient) });
    const delivery = await mailNow(ctx, recipient, { kind: "paused", path });
    if (delivery === "failed") await giveBack(ctx.db, [unlockMails]);
    if (delivery !== "sent") return deliveryFailure(delivery);
  }
  await saveFlow(ctx, { ...asked, pausedUntil: ctx.now() + seconds * SECOND });
  return { ...refusal, codesPaused: true };
}

function saveFlow(ctx: Context, asked: Asked, withCodes = (codes: SentCode[]) => codes): Promise<void> {
  return codeFlowStore(ctx, keepBrowserSecret(ctx, CODE_COOKIE)).change((flow) => {
    const codes = withCodes(flow?.email === asked.email ? flow.codes : []).slice(-CODES_KEPT);
    return { next: { ...asked, codes }, result: undefined };
  });
}
