// The state of one browser's sign-in by mailed code, and the pure rules for it. docs/using/sign-in-code.md
// describes the whole flow.
import { whichPassword } from "#lib/accounts/imported/stored-hash";
import type { Account } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import { CODE_DIGITS } from "#lib/model/sign-in-code";
import { sameSecret } from "#lib/platform/keys";
import { SECOND, secondsUntil } from "#lib/platform/time";
import { readBrowserSecret } from "#lib/session/cookies";
import { flowStore } from "../flows.ts";

export const CODE_COOKIE = "code";

export interface SentCode {
  hash: string;
  sentAt: number;
  expiresAt: number;
  /** A wrong guess lowers this by one, for every code that the guess was compared with. */
  guessesLeft: number;
  /** Whose count of codes this one was taken from. See `allowance.ts`. */
  allowance: string;
  /** Set if the e-mail address had an account when the code was sent. See `accountStamp`. */
  stamp?: string;
  /** Set if the mail server failed, so that the same code can be made and sent again. */
  unsentSeed?: string;
}

export interface CodeFlow {
  /** Normalised. */
  email: string;
  returnTo: string;
  /** It began on the sign-up page, so an unknown e-mail address gets its account without another question. */
  signUp: boolean;
  /** Oldest first. An earlier code stays good until it expires, since the slow mail may be the one that arrives. */
  codes: SentCode[];
  /** The right code was given, but the e-mail address has no account. One is on offer. */
  isProven?: boolean;
  /** The e-mail address has had all its codes for now, and this browser was refused one. */
  pausedUntil?: number;
  /** This browser has opened the link in the mail that says codes are paused. */
  unlockedUntil?: number;
}

export const codeFlowStore = (ctx: Context, secret: string) => flowStore<CodeFlow>(ctx, "code", secret);

export async function readCodeFlow(ctx: Context): Promise<CodeFlow | null> {
  const secret = readBrowserSecret(ctx, CODE_COOKIE);
  return secret ? codeFlowStore(ctx, secret).read() : null;
}

/** Nobody can work the digits out without both the site's key and the browser's secret. */
export function codeFromSeed({ keys }: Services, secret: string, seed: string): string {
  const number = Buffer.from(keys.hash("sign-in-code-digits", secret, seed), "base64url").readUIntBE(0, 6);
  return String(number % 10 ** CODE_DIGITS).padStart(CODE_DIGITS, "0");
}

export const hashCode = ({ keys }: Services, secret: string, code: string) =>
  keys.hash("sign-in-code", secret, code);

/** A code works only while this stays as it was. So a new password ends it, just as it ends a reset link. */
export const accountStamp = ({ keys }: Services, account: Account | undefined) =>
  account && keys.hash("sign-in-code-stamp", account.id, account.role, whichPassword(account) ?? "");

export const liveCodes = ({ codes }: CodeFlow, now: number) =>
  codes.filter(({ expiresAt, guessesLeft }) => now < expiresAt && guessesLeft > 0);

export function secondsUntilResend({ config, now }: Services, { codes }: CodeFlow): number {
  const newest = codes.at(-1);
  return newest && !newest.unsentSeed
    ? secondsUntil(newest.sentAt + config.MFA_RESEND_SECONDS * SECOND, now())
    : 0;
}

export type Judgement =
  | { right: SentCode }
  | { failure: "INVALID_CODE" | "EXPIRED_CODE"; attemptsLeft: number; codes?: SentCode[] };

/** A wrong guess comes back with the `codes` that it leaves. */
export function judgeCode(flow: CodeFlow, typedHash: string, now: number): Judgement {
  const live = liveCodes(flow, now);
  if (live.length === 0) return { failure: "EXPIRED_CODE", attemptsLeft: 0 };
  const matches = ({ hash }: SentCode) => sameSecret(hash, typedHash);
  const right = live.find(matches);
  if (right) return { right };

  const codes = flow.codes.map((code) =>
    live.includes(code) ? { ...code, guessesLeft: code.guessesLeft - 1 } : code,
  );
  return {
    failure: flow.codes.some(matches) ? "EXPIRED_CODE" : "INVALID_CODE",
    attemptsLeft: Math.max(...live.map(({ guessesLeft }) => guessesLeft - 1)),
    codes,
  };
}
