// A program may send a right code twice. As with a second factor (`mfa/pipeline/duplicate.ts`), the repeat gets
// the first answer again, and no cookie. A form that is sent twice is answered by `web/receipts.ts` instead.
import { normaliseTyped } from "#lib/mfa/factors/normalise";
import { RECENT_MS } from "#lib/mfa/pipeline/gate";
import type { SignInResult } from "#lib/mfa/pipeline/open-session";
import type { Context } from "#lib/model/context";
import { isRefusal } from "#lib/model/outcomes";
import { inTurn } from "#lib/platform/turns";
import { readBrowserSecret, SESSION_COOKIE } from "#lib/session/cookies";
import { flowStore } from "../flows.ts";
import { CODE_COOKIE } from "./flow.ts";
import { verifySignInCode } from "./verify.ts";

export const verifyOrRepeatSignInCode: typeof verifySignInCode = (ctx, answer) => {
  const before = callerOf(ctx);
  if (!before) return verifySignInCode(ctx, answer);
  const digits = normaliseTyped(answer.code) ?? "";
  const answerTo = (caller: string) =>
    flowStore<{ result: SignInResult; at: number }>(ctx, "code-answer", caller, digits);

  return inTurn(`code-answer ${before}`, async () => {
    const result = await verifySignInCode(ctx, answer);
    if (isRefusal(result)) {
      const first = await answerTo(before).read();
      return first && ctx.now() - first.at < RECENT_MS ? first.result : result;
    }
    // A repeat has the old cookies if this answer is lost, and the new ones if it arrives.
    for (const caller of [before, callerOf(ctx)])
      await answerTo(caller)
        .create({ result, at: ctx.now() })
        .catch((err: unknown) => ctx.log.error({ err }, "the answer to a sign-in code could not be kept"));
    return result;
  });
};

const callerOf = (ctx: Context) =>
  readBrowserSecret(ctx, CODE_COOKIE) ?? ctx.cookies.get(SESSION_COOKIE) ?? "";
