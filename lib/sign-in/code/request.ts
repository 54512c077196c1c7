import { randomInt } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { emailAddress } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import { composeMail } from "#lib/delivery/compose";
import type { SignInCodeFacts } from "#lib/delivery/templates/sign-in-code";
import { browserOf } from "#lib/model/browser";
import type { Context } from "#lib/model/context";
import type { Refusal } from "#lib/model/outcomes";
import { safePath, signInPath, withQuery } from "#lib/model/paths";
import { isStaff } from "#lib/model/roles";
import type { SendResult } from "#lib/model/senders";
import { CODE_DIGITS, offersSignInCode, UNLOCK_PATH } from "#lib/model/sign-in-code";
import { randomToken } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import { inTurn } from "#lib/platform/turns";
import { giveBack, spend } from "#lib/throttle/budget";
import { noteIpWait } from "#lib/throttle/sign-in-waits";
import { keepBrowserSecret, readBrowserSecret } from "../flows.ts";
import {
  allowanceBudgets,
  allowanceOf,
  guessesPerCode,
  makeUnlockToken,
  UNLOCKED_ALLOWANCE,
  type Unlock,
} from "./allowance.ts";
import {
  accountStamp,
  CODE_COOKIE,
  codeFlowStore,
  hashCode,
  readCodeFlow,
  secondsUntilResend,
  type CodeFlow,
  type SentCode,
} from "./flow.ts";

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
 * Mails a code that works in this browser. Every address gets the same answer after the same work, whether it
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
    const asked = {
      email,
      returnTo: safePath(request.returnTo),
      signUp: request.signUp ?? false,
      unlockedUntil: request.unlock?.until ?? earlier?.unlockedUntil,
    };
    const retryAfterSeconds = earlier ? secondsUntilResend(ctx, earlier) : 0;
    if (retryAfterSeconds === 0) return sendCode(ctx, asked);
    await saveFlow(ctx, asked);
    return { outcome: "THROTTLED", retryAfterSeconds, justSent: true };
  });
}

type Asked = Omit<CodeFlow, "codes">;

async function sendCode(ctx: Context, asked: Asked): Promise<CodeRequestResult> {
  const { email } = asked;
  const { config, db } = ctx;
  const [profile] = await Promise.all([findProfile(db, "email", email), pause(LOOK_UP_MS)]);
  const account = profile?.account;
  const allowance = allowanceOf(ctx, account, asked.unlockedUntil);
  const budgets = allowanceBudgets(ctx, email, allowance);
  const ipWait = await spend(ctx, [budgets.requests]);
  if (ipWait > 0) {
    await noteIpWait(ctx, email);
    return { outcome: "THROTTLED", retryAfterSeconds: ipWait };
  }
  const wait = await spend(ctx, [budgets.unusedCodes, budgets.allCodes]);
  if (wait > 0) return refuseMoreCodes(ctx, asked, allowance, wait);

  // Staff are told by mail why they get no code. Their flow holds one that no digits match.
  const isRefused = account !== undefined && isStaff(account.role);
  const code = isRefused ? randomToken() : String(randomInt(10 ** CODE_DIGITS)).padStart(CODE_DIGITS, "0");
  const facts: SignInCodeFacts = isRefused
    ? { kind: "staff", path: signInPath(asked.returnTo) }
    : { kind: "code", code };
  const sentAt = ctx.now();
  const delivery = await mail(ctx, email, facts);
  // A code is stored only once it is sent, so the refund of a failed delivery buys no guesses.
  if (delivery === "failed") await giveBack(db, [budgets.unusedCodes]);
  if (delivery !== "sent") return deliveryFailure(delivery);

  await saveFlow(ctx, asked, {
    hash: hashCode(ctx, keepBrowserSecret(ctx, CODE_COOKIE), code),
    sentAt,
    expiresAt: sentAt + config.MFA_CODE_SECONDS * SECOND,
    guessesLeft: guessesPerCode(ctx),
    allowance,
    stamp: accountStamp(ctx, account),
  });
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
  const { unlockMails } = allowanceBudgets(ctx, asked.email, allowance);
  if ((await spend(ctx, [unlockMails])) === 0) {
    const path = withQuery(UNLOCK_PATH, { token: makeUnlockToken(ctx, asked.email) });
    const delivery = await mail(ctx, asked.email, { kind: "paused", path });
    if (delivery === "failed") await giveBack(ctx.db, [unlockMails]);
    if (delivery !== "sent") return deliveryFailure(delivery);
  }
  await saveFlow(ctx, { ...asked, pausedUntil: ctx.now() + seconds * SECOND });
  return { ...refusal, codesPaused: true };
}

function saveFlow(ctx: Context, asked: Asked, ...added: SentCode[]): Promise<void> {
  return codeFlowStore(ctx, keepBrowserSecret(ctx, CODE_COOKIE)).change((flow) => {
    const codes = [...(flow?.email === asked.email ? flow.codes : []), ...added].slice(-CODES_KEPT);
    return { next: { ...asked, codes }, result: undefined };
  });
}

async function mail(ctx: Context, email: string, facts: SignInCodeFacts): Promise<SendResult> {
  const { ip, userAgent, locale } = ctx.visitor;
  const from = { browser: browserOf(userAgent), place: (ip && (await ctx.locate(ip))?.name) || null };
  const letter = composeMail(ctx, { email, locale }, "signInCode", { ...facts, ...from });
  // From the draft "Origin-Bound One-Time Codes": a phone that knows it offers the code on this site alone.
  if (facts.kind === "code")
    letter.headers = { "One-Time-Code": `code=${facts.code}; origin=${ctx.config.hostname}` };
  return (await ctx.senders.mail?.(letter)) ?? "failed";
}

const deliveryFailure = (result: Exclude<SendResult, "sent">): Refusal => ({
  outcome: "DELIVERY_FAILED",
  ...(result !== "failed" && { undeliverable: result }),
});
