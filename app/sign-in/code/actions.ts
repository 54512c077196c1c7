"use server";

import { redirect } from "next/navigation";
import { safePath, signInPath } from "#lib/model/paths";
import { currentVisit } from "#lib/session/load";
import { openUnlockToken } from "#lib/sign-in/code/allowance";
import { readCodeFlow } from "#lib/sign-in/code/flow";
import { unlockedRequest } from "#lib/sign-in/code/request";
import { formAction, type Submitted } from "#lib/web/form-action";
import type { FormState } from "#lib/web/form-state";
import { acceptAccount, askForCode, resendCode, submitCode } from "#lib/web/sign-in-code-forms";

type Handler = (submitted: Submitted<"public">) => Promise<FormState>;

/**
 * Runs `handle` only while the sign-in is under way. If it has expired or was finished in another tab, this
 * redirects.
 */
const whileUnderWay =
  (handle: Handler): Handler =>
  async (submitted) => {
    const { ctx, fields } = submitted;
    const [flow, visit] = await Promise.all([readCodeFlow(ctx), currentVisit(ctx)]);
    const returnTo = safePath(fields.returnTo);
    if (visit?.session.state === "full" && (!flow || flow.email === visit.account.email)) redirect(returnTo);
    if (!flow) redirect(visit ? "/verify-mfa" : signInPath(returnTo, "expired"));
    return handle(submitted);
  };

export const submitCodeAction = formAction("public", whileUnderWay(submitCode), { needsCookies: true });

export const resendCodeAction = formAction("public", whileUnderWay(resendCode), { needsCookies: true });

export const createAccountAction = formAction("public", whileUnderWay(acceptAccount), { needsCookies: true });

export const unlockAction = formAction(
  "public",
  async (submitted) => {
    const unlock = openUnlockToken(submitted.ctx, submitted.fields.token);
    // The page is drawn again, and says that the link is dead.
    if (!unlock) return {};
    return askForCode(submitted, await unlockedRequest(submitted.ctx, unlock));
  },
  { needsCookies: true },
);
