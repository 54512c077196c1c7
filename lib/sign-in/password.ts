import { changeAccount } from "#lib/accounts/change";
import { normaliseEmail } from "#lib/accounts/email-address";
import { comparePassword, type Comparison } from "#lib/accounts/password";
import { findProfile } from "#lib/accounts/profile";
import { publishEvents, stampEvent } from "#lib/audit/events";
import { openSession, type SignInResult } from "#lib/mfa/pipeline/open-session";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Refusal } from "#lib/model/outcomes";
import { familiarBrowser } from "#lib/session/familiar";
import { judgeGuess } from "#lib/throttle/guesses";
import { holdHashTurn } from "#lib/throttle/hashing";
import { passwordLimits, passwordThrottle } from "#lib/throttle/password";
import { noteIpWait, notePasswordWait } from "#lib/throttle/sign-in-waits";
import { recordFailure } from "./record-failure.ts";
import { timeGuess } from "./refusal-delay.ts";

const FORGET_FAILURES = `-- prepare: forget-failures
  DELETE FROM throttles WHERE key = $1`;

interface Credentials {
  email: string;
  password: string;
  returnTo?: unknown;
}

export async function signIn(ctx: Context, credentials: Credentials): Promise<SignInResult> {
  const checked = await checkPassword(ctx, credentials);
  if ("outcome" in checked) return checked;
  return openSession(ctx, checked, { via: "password", returnTo: credentials.returnTo });
}

/** An unknown e-mail address gets the same answers, the same throttle and the same slow hash as a known one. */
export async function checkPassword(
  ctx: Context,
  { email: typed, password }: Credentials,
): Promise<Account | Refusal> {
  const email = normaliseEmail(typed);
  const { account, browser, judged, importedMs, replacement, delay, hasWaited } = await timeGuess(
    ctx,
    email,
    () => judgePassword(ctx, email, password),
  );
  if ("retryAfterSeconds" in judged) {
    if (!browser) await noteIpWait(ctx, email);
    if (hasWaited) await delay(importedMs);
    return { outcome: "THROTTLED", ...judged };
  }
  if (!account || !judged.isRight) {
    await Promise.all([
      recordFailure(ctx, account, { outcome: "INVALID_CREDENTIALS" }),
      account ? notePasswordWait(ctx, account) : reportUnknownEmail(ctx),
      delay(importedMs),
    ]);
    return { outcome: "INVALID_CREDENTIALS" };
  }
  if (replacement) await replaceImportedHash(ctx, account, replacement);
  await ctx.db.$executeRawUnsafe(FORGET_FAILURES, passwordThrottle(ctx, email, browser).key);
  return account;
}

/** Takes its turn in the hash queue first, so that refusing a flood costs no query. */
function judgePassword(ctx: Context, email: string, password: string) {
  return holdHashTurn(ctx, async (held) => {
    const account = (await findProfile(ctx.db, "email", email))?.account;
    const browser = familiarBrowser(ctx, account);
    let comparison: Comparison = { isRight: false, importedMs: 0 };
    const judged = await judgeGuess(ctx, passwordLimits(ctx, email, browser), async () => {
      comparison = await comparePassword(held, account?.passwordHash, password);
      return comparison.isRight;
    });
    return { ...comparison, account, browser, judged };
  });
}

/** Stores our own hash in place of an imported one, unless the password was changed while it was being checked. */
function replaceImportedHash(ctx: Context, checked: Account, passwordHash: string): Promise<void> {
  return changeAccount(ctx, checked.id, ({ account, update }) => {
    if (account.passwordHash === checked.passwordHash) update({ passwordHash });
  });
}

/** No account can hold this event, so it goes to the log and the metrics alone. Many of them mean credential stuffing. */
function reportUnknownEmail(ctx: Context): void {
  ctx.metrics.unknownEmails.inc();
  publishEvents(ctx, [stampEvent(ctx, null, { outcome: "INVALID_CREDENTIALS" })]);
}
