import { changeAccount } from "#lib/accounts/change";
import { findProfile } from "#lib/accounts/profile";
import { normaliseTyped } from "#lib/mfa/factors/normalise";
import { openFirstSession, openSession, type SignInResult } from "#lib/mfa/pipeline/open-session";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Refusal } from "#lib/model/outcomes";
import { safePath, signInPath } from "#lib/model/paths";
import { CODE_DIGITS, offersSignInCode } from "#lib/model/sign-in-code";
import { isInRanges } from "#lib/platform/ip";
import { readBrowserSecret } from "#lib/session/cookies";
import { countFailure, ipThrottle, secondsToWait } from "#lib/throttle/back-off";
import { giveBack } from "#lib/throttle/budget";
import { SHARED_ALLOWANCE } from "#lib/throttle/sign-in-codes";
import { noteIpWait } from "#lib/throttle/sign-in-waits";
import { confirmMailbox } from "../confirm-mailbox.ts";
import { recordFailure } from "../record-failure.ts";
import { allowanceBudgets } from "./allowance.ts";
import {
  accountStamp,
  CODE_COOKIE,
  codeFlowStore,
  hashCode,
  judgeCode,
  liveCodes,
  type CodeFlow,
  type SentCode,
} from "./flow.ts";

const WELL_FORMED = new RegExp(`^\\d{${CODE_DIGITS}}$`);
const EXPIRED = { outcome: "EXPIRED_CODE", attemptsLeft: 0 } as const;

/** A right code, and its flow. The flow has been taken out of the store, so no other request can have it. */
interface Taken {
  flow: CodeFlow;
  code: SentCode;
}

interface CodeAnswer {
  /** As it was typed. */
  code?: unknown;
  signUp?: boolean;
  /** Where to go instead, if the reader has asked for another page since the code was sent. */
  returnTo?: string;
}

type Verdict = Taken | { refusal: Refusal; wrongGuessAt?: string; ipWaitAt?: string };

/** A right code is a first step, like a right password. With `signUp`, an unknown e-mail address gets an account. */
export async function verifySignInCode(
  ctx: Context,
  { code: typed, signUp, returnTo }: CodeAnswer,
): Promise<SignInResult> {
  if (!offersSignInCode(ctx)) return { outcome: "FACTOR_UNAVAILABLE" };
  const digits = normaliseTyped(typed) ?? "";
  if (!WELL_FORMED.test(digits)) return { outcome: "INVALID_FORMAT", expected: "signInCode" };
  const secret = readBrowserSecret(ctx, CODE_COOKIE);
  if (!secret) return { outcome: "INVALID_CODE", attemptsLeft: 0 };

  const ipWait = await secondsToWait(ctx, [ipThrottle(ctx)]);
  const verdict = await codeFlowStore(ctx, secret).change<Verdict>((flow) => {
    if (!flow) return { result: { refusal: EXPIRED } };
    if (ipWait > 0 && flow.codes.at(-1)?.allowance === SHARED_ALLOWANCE)
      return {
        result: { refusal: { outcome: "THROTTLED", retryAfterSeconds: ipWait }, ipWaitAt: flow.email },
      };
    const judged = judgeCode(flow, hashCode(ctx, secret, digits), ctx.now());
    if ("right" in judged) return { next: null, result: { flow, code: judged.right } };
    const { failure, attemptsLeft, codes } = judged;
    const refusal = { outcome: failure, attemptsLeft };
    return { next: codes && { ...flow, codes }, result: { refusal, wrongGuessAt: codes && flow.email } };
  });

  if ("code" in verdict) {
    const flow = { ...verdict.flow, returnTo: safePath(returnTo, verdict.flow.returnTo) };
    return redeemCode(ctx, secret, { ...verdict, flow }, signUp ?? flow.signUp);
  }
  if (verdict.wrongGuessAt) await recordWrongGuess(ctx, verdict.wrongGuessAt, verdict.refusal);
  if (verdict.ipWaitAt) await noteIpWait(ctx, verdict.ipWaitAt);
  return verdict.refusal;
}

/** Accepts the account that was offered after a right code. */
export async function signUpAfterCode(ctx: Context): Promise<SignInResult> {
  const secret = offersSignInCode(ctx) && readBrowserSecret(ctx, CODE_COOKIE);
  if (!secret) return EXPIRED;
  const taken = await codeFlowStore(ctx, secret).change<Taken | null>((flow) => {
    const [code] = flow?.isProven ? liveCodes(flow, ctx.now()) : [];
    return flow && code ? { next: null, result: { flow, code } } : { result: null };
  });
  return taken ? redeemCode(ctx, secret, taken, true) : EXPIRED;
}

async function redeemCode(
  ctx: Context,
  secret: string,
  taken: Taken,
  signUp: boolean,
): Promise<SignInResult> {
  const { flow, code } = taken;
  const store = codeFlowStore(ctx, secret);
  const result = await signInOrUp(ctx, taken, signUp).catch(async (fault: unknown) => {
    // Our fault must not cost the reader their code.
    await store.create(flow);
    throw fault;
  });
  if (result.outcome === "NO_ACCOUNT") await store.create({ ...flow, codes: [code], isProven: true });
  else if (result.outcome === "EXPIRED_CODE")
    await store.create({ ...flow, codes: flow.codes.filter((each) => each.stamp !== code.stamp) });
  // The next sign-in gets a new secret, so an old copy of this browser's cookies has no part in it.
  else ctx.cookies.delete(CODE_COOKIE);
  return result;
}

async function signInOrUp(ctx: Context, { flow, code }: Taken, signUp: boolean): Promise<SignInResult> {
  const { email, returnTo } = flow;
  const { config, visitor } = ctx;
  let account = await accountAt(ctx, email);
  if (code.stamp && code.stamp !== accountStamp(ctx, account)) return EXPIRED;
  if (!account) {
    if (!config.SIGN_UP) return { outcome: "NO_ACCOUNT", contact: config.SUPPORT_CONTACT };
    if (!signUp) return { outcome: "NO_ACCOUNT" };
    if (visitor.ip && isInRanges(visitor.ip, config.RISK_DENY_LIST))
      return { outcome: "RISK_DENY", redirectTo: signInPath(returnTo, "denied", ["denied-address"]) };
  }
  await giveBack(ctx.db, allowanceBudgets(ctx, email, code.allowance).unusedCodes);
  const first = { via: "code", returnTo } as const;
  if (!account) {
    const opened = await openFirstSession(ctx, { email, passwordHash: null }, first);
    if (opened) return opened;
    // Another request has just created the account.
    account = await accountAt(ctx, email);
    if (!account) return EXPIRED;
  }
  if (!account.emailVerified)
    account = await changeAccount(ctx, account.id, (change) => confirmMailbox(ctx, change));
  const result = await openSession(ctx, account, first);
  // The account changed after it was read.
  return result.outcome === "INVALID_CREDENTIALS" ? EXPIRED : result;
}

const accountAt = async ({ db }: Context, email: string): Promise<Account | undefined> =>
  (await findProfile(db, "email", email))?.account;

async function recordWrongGuess(ctx: Context, email: string, { outcome }: Refusal): Promise<void> {
  const event = {
    outcome: outcome === "EXPIRED_CODE" ? outcome : "INVALID_CODE",
    details: { via: "code" },
  } as const;
  // The guess is counted by now, so a fault here must not turn its answer into "try again".
  await Promise.all([
    countFailure(ctx, ipThrottle(ctx)),
    recordFailure(ctx, accountAt(ctx, email), event),
  ]).catch((err: unknown) => ctx.log.error({ err }, "a wrong sign-in code could not be recorded"));
}
