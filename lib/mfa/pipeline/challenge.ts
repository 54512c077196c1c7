import { changeAccount } from "#lib/accounts/change";
import { openSecret } from "#lib/accounts/factors";
import { VERIFIERS } from "#lib/mfa/factors/registry";
import type { Begun, Prompt } from "#lib/mfa/factors/verifier";
import type { Send } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Method } from "#lib/model/factor-types";
import { activeOfType } from "#lib/model/holdings";
import { deliveryFailure, type Refusal } from "#lib/model/outcomes";
import type { Visit } from "#lib/model/session";
import { readSessionCookie } from "#lib/session/cookies";
import { isResetter } from "#lib/session/familiar";
import { saveVerification } from "#lib/session/verifications";
import { giveBack, spend, type Budget } from "#lib/throttle/budget";
import { codeBudgets } from "#lib/throttle/codes";
import { decide, type Decision } from "./decide.ts";
import { gate, scopeFor, isExemptFromIpThrottle, withChallenge } from "./gate.ts";
import { offeredMethods } from "./offers.ts";
import { excuseSilence, pushTimeoutJob, settlePush, withAsker } from "./push-prompts.ts";
import { sendRefusal, waitOf, withSend, withSendFailed } from "./sends.ts";

export type ChallengeResult = ({ outcome: "CHALLENGE_READY"; factorType: Method } & Prompt) | Refusal;

export interface Delivery {
  accountId: string;
  send: Send;
  deliver: NonNullable<Begun["deliver"]>;
}

interface Begin {
  answer: ChallengeResult;
  delivery?: Delivery;
}

/** Starts what a method needs before it can be answered: sends a code or a prompt, or opens a ceremony. */
export async function challenge(
  ctx: Context,
  method: Method,
  /** The URL of the page that asks. A program has none. */
  screenUrl?: string,
): Promise<ChallengeResult> {
  // An unanswered prompt is counted before a new one takes its place.
  const own = method === "PUSH" ? await readSessionCookie(ctx) : null;
  if (own) await settlePush(ctx, own.id);

  // `decide` may run its callback again, which must not charge the budgets twice.
  let paid: Budget[] | undefined;
  const pay = async (budgets: Budget[]) => {
    const seconds = paid ? 0 : await spend(ctx, budgets);
    if (seconds === 0) paid ??= budgets;
    return seconds;
  };

  const { answer, delivery } = await decide(ctx, async (snapshot): Promise<Decision<Begin>> => {
    const verifying = gate(ctx, snapshot);
    if ("result" in verifying) return { ...verifying, result: { answer: verifying.result } };
    const { account, session, verification } = verifying;
    if (!offeredMethods(ctx, verifying, verification).includes(method)) {
      return { result: { answer: { outcome: "FACTOR_UNAVAILABLE" } } };
    }

    const verifier = VERIFIERS[method];
    const scope = scopeFor(ctx, verifying, verification, method);
    const begun = await verifier.begin?.(scope);
    // Sends are identified by their time. An earlier send may have failed in this same millisecond, so hide those.
    const begunScope = begun && { ...scope, challenge: begun.challenge, account: { ...account, sends: [] } };
    const prompt = { ...verifier.describe?.(begunScope ?? scope), ...begun?.prompt };
    const answer = { outcome: "CHALLENGE_READY", factorType: method, ...prompt } as const;
    if (!begun) return { result: { answer } };

    const challenged = method === "PUSH" ? await withAsker(ctx, begun.challenge, screenUrl) : begun.challenge;
    const changes = { session: saveVerification(session, withChallenge(verification, method, challenged)) };
    if (!begun.deliver || method === "PASSWORD") return { changes, result: { answer } };

    const isFirstForScreen = Boolean(screenUrl) && !scope.challenge;
    const wait =
      sendRefusal(ctx, account, method, { isFirstForScreen }) ??
      waitOf(await pay(budgetsFor(ctx, verifying, method)));
    if (wait) return { result: { answer: wait } };
    const send = { type: method, at: begun.sentAt ?? ctx.now() };
    return {
      changes: {
        ...changes,
        account: { sends: withSend(account, send) },
        events: [{ outcome: "CHALLENGE_SENT", factorType: method }],
        jobs: method === "PUSH" ? [pushTimeoutJob(ctx, session.id)] : [],
      },
      result: { answer, delivery: { accountId: account.id, send, deliver: begun.deliver } },
    };
  });

  if (paid && !delivery) await giveBack(ctx.db, paid);
  if (!delivery) return answer;
  const failure = await attemptDelivery(ctx, delivery);
  if (failure && method === "PUSH") await excuseSilence(ctx, delivery.send);
  return failure ?? answer;
}

function budgetsFor(ctx: Context, visit: Visit, method: Method): Budget[] {
  if (method !== "SMS" && method !== "EMAIL") return [];
  const [phone] = method === "SMS" ? activeOfType(visit, method) : [];
  const askedBy = isResetter(ctx, visit.account)
    ? "resetter"
    : isExemptFromIpThrottle(ctx, visit)
      ? "familiar"
      : "stranger";
  return codeBudgets(ctx, {
    accountId: visit.account.id,
    number: phone ? openSecret(ctx.keys, phone) : null,
    askedBy,
  });
}

/**
 * Sends the message after the commit, so that a slow service delays no other request. If sending fails, the code
 * stays valid, because the message may still arrive.
 */
export async function attemptDelivery(
  ctx: Context,
  { accountId, send, deliver }: Delivery,
): Promise<Refusal | null> {
  const result = await deliver();
  if (result === "sent") return null;
  const { outcome, ...details } = deliveryFailure(result);
  await changeAccount(ctx, accountId, ({ account, update, audit }) => {
    update({ sends: withSendFailed(account, send) });
    audit({ outcome, factorType: send.type, details });
  });
  return { outcome, ...details };
}
