// Setting up the factors that are confirmed by typing a code: authenticator app, e-mail and SMS.
import { openSecret } from "#lib/accounts/factors";
import { emailCode } from "#lib/mfa/factors/email-code";
import { readSixDigits } from "#lib/mfa/factors/normalise";
import { VERIFIERS } from "#lib/mfa/factors/registry";
import type { SentCodes } from "#lib/mfa/factors/sent-code";
import { smsCode } from "#lib/mfa/factors/sms-code";
import { createTotp } from "#lib/mfa/factors/totp";
import type { Scope } from "#lib/mfa/factors/verifier";
import { attemptDelivery, type Delivery } from "#lib/mfa/pipeline/challenge";
import { sendRefusal, waitOf, withSend } from "#lib/mfa/pipeline/sends";
import type { Factor, Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Refusal, Wait } from "#lib/model/outcomes";
import type { Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { spend } from "#lib/throttle/budget";
import { codeBudgets } from "#lib/throttle/codes";
import { finishSetUp, type SetUpResult } from "./finish-set-up.ts";
import { changeSetUp, type Stopped } from "./pending.ts";
import { numberProblem, readPhoneNumber } from "./phone-number.ts";

export type SentType = "EMAIL" | "SMS";

export interface CodeNotes {
  codes?: SentCodes;
  failures?: number;
}

const SENT_VERIFIERS = { EMAIL: emailCode, SMS: smsCode };

/**
 * The pending factor takes the place of a verification, so that the factor's usual verifier sends and judges the
 * code.
 */
export function setUpScope(ctx: Context, { account }: Profile, pending: Factor<CodeNotes>) {
  return {
    services: ctx,
    locale: ctx.visitor.locale,
    account,
    held: [pending],
    verificationId: pending.id,
    endsAt: pending.createdAt.getTime() + ctx.config.MFA_SET_UP_SECONDS * SECOND,
    challenge: pending.data.codes,
  } satisfies Scope;
}

/** Asking again keeps the key, which an app may have scanned already. */
export function beginAuthenticator(ctx: Context, visit: Visit): Promise<Stopped | null> {
  return changeSetUp(ctx, visit, "TOTP", async ({ pending, startOver }) => {
    if (!pending) await startOver(createTotp());
    return null;
  });
}

/** For SMS, no `typedNumber` means the number that is pending. */
export async function sendSetUpCode(
  ctx: Context,
  visit: Visit,
  type: SentType,
  typedNumber?: string,
): Promise<Stopped | Refusal | null> {
  const number =
    type === "SMS" && typedNumber !== undefined ? readPhoneNumber(ctx.config, typedNumber) : undefined;
  if (number === null) return { problem: "bad-number" };

  const begun = await changeSetUp<CodeNotes, Delivery | Stopped | Wait>(ctx, visit, type, async (change) => {
    const { account, pending } = change;
    const textTo = type === "SMS" ? (number ?? (pending && openSecret(ctx.keys, pending))) : null;
    if (type === "SMS" && !textTo) return { problem: "start-again" };
    const problem = textTo && numberProblem(ctx.config, textTo);
    if (problem) return { problem };
    const budgets = codeBudgets(ctx, { accountId: account.id, number: textTo, askedBy: "set-up" });
    const wait =
      sendRefusal(ctx, account, type, { isFirstForScreen: !pending }) ??
      waitOf(await spend({ ...ctx, db: change.tx }, budgets));
    if (wait) return wait;

    const keeps = pending && (!number || number === openSecret(ctx.keys, pending));
    const row = keeps ? pending : await change.startOver({ data: {}, secret: number });
    const { challenge: codes, deliver, sentAt } = SENT_VERIFIERS[type].begin(setUpScope(ctx, change, row));
    const send = { type, at: sentAt };
    change.note(row, { ...row.data, codes });
    change.update({ sends: withSend(account, send) });
    change.audit({ outcome: "CHALLENGE_SENT", factorType: type });
    return { accountId: account.id, send, deliver };
  });

  if (!("deliver" in begun)) return begun;
  return attemptDelivery(ctx, begun);
}

export async function confirmCode(
  ctx: Context,
  visit: Visit,
  type: SentType | "TOTP",
  { code: typed, name }: { code: unknown; name?: string },
): Promise<SetUpResult> {
  const code = readSixDigits(typed);
  if (!code) return { outcome: "INVALID_FORMAT", expected: "code" };

  return finishSetUp<CodeNotes>(ctx, visit, type, async (pending, change) => {
    const verdict = await VERIFIERS[type].judge(setUpScope(ctx, change, pending), code);
    // The authenticator's data now holds this code's step, so the code cannot sign in as well.
    if (verdict.kind === "right") return { proven: { data: verdict.update?.data ?? {}, name } };

    // Guessing a sent code would confirm someone else's number, so a set-up has a count of its own.
    const failures = (pending.data.failures ?? 0) + 1;
    const attemptsLeft = ctx.config.MFA_MAX_ATTEMPTS - failures;
    if (attemptsLeft > 0) {
      change.note(pending, { ...pending.data, failures });
      return { outcome: "failure" in verdict ? verdict.failure : "INVALID_CODE", attemptsLeft };
    }
    await change.tx.factor.delete({ where: { id: pending.id } });
    return { problem: "start-again" };
  });
}
