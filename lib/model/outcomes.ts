import type { Method, MfaLevel } from "./factor-types.ts";
import type { SendResult } from "./senders.ts";

export type Failure = "INVALID_CODE" | "EXPIRED_CODE" | "REPLAYED_CODE";

/** What a malformed answer should have been. */
export type Shape =
  "code" | "longerCode" | "recoveryCode" | "credential" | "password" | "request" | "email" | "signInCode";

export type Wait = {
  outcome: "LOCKOUT" | "THROTTLED";
  retryAfterSeconds: number;
  /** The wait is for the site's sake, through no fault of the visitor's. */
  busy?: true;
  /** It is only the pause between one code and the next. */
  justSent?: true;
  /** The e-mail address has had all its sign-in codes for now. A mailed link lets its owner have more. */
  codesPaused?: true;
};

export type Refusal =
  | Wait
  | { outcome: Failure; attemptsLeft: number }
  | { outcome: "INVALID_FORMAT"; expected: Shape }
  | { outcome: "DELIVERY_FAILED"; undeliverable?: Exclude<SendResult, "sent" | "failed"> }
  | { outcome: "RISK_DENY"; redirectTo: string }
  // `ambiguous`: the request named no step-up, and could have meant several.
  | { outcome: "SESSION_STALE"; redirectTo: string; ambiguous?: true }
  // With `contact`, sign-up is switched off.
  | { outcome: "NO_ACCOUNT"; contact?: string }
  | { outcome: "ACCOUNT_SUSPENDED"; redirectTo: string; contact: string }
  | {
      outcome:
        "INVALID_CREDENTIALS" | "FACTOR_UNAVAILABLE" | "FORBIDDEN" | "TOO_LARGE" | "NOT_JSON" | "UNAVAILABLE";
    };

export interface Success {
  outcome: "SUCCESS";
  redirectTo: string;
  mfaLevel: MfaLevel;
  factorFallback: boolean;
  recoveryCodesLeft?: number;
}

export interface FactorRequired {
  outcome: "MFA_REQUIRED" | "ADDITIONAL_FACTOR_REQUIRED";
  factorTypes: Method[];
  /** Names a step-up in the requests that answer it. */
  verificationId?: string;
}

type Progress =
  | Success
  | FactorRequired
  | { outcome: "CANCELLED" | "SIGNED_OUT"; redirectTo: string }
  | { outcome: "PENDING" }
  | { outcome: "CHALLENGE_READY"; factorType: Method };

export type Outcome = Progress | Refusal;

export const HTTP_STATUS: Record<Outcome["outcome"], number> = {
  SUCCESS: 200,
  MFA_REQUIRED: 200,
  ADDITIONAL_FACTOR_REQUIRED: 200,
  CHALLENGE_READY: 200,
  CANCELLED: 200,
  SIGNED_OUT: 200,
  PENDING: 202,
  INVALID_FORMAT: 400,
  FACTOR_UNAVAILABLE: 400,
  INVALID_CREDENTIALS: 401,
  INVALID_CODE: 401,
  EXPIRED_CODE: 401,
  REPLAYED_CODE: 401,
  SESSION_STALE: 401,
  RISK_DENY: 403,
  ACCOUNT_SUSPENDED: 403,
  NO_ACCOUNT: 403,
  FORBIDDEN: 403,
  TOO_LARGE: 413,
  NOT_JSON: 415,
  LOCKOUT: 429,
  THROTTLED: 429,
  DELIVERY_FAILED: 503,
  UNAVAILABLE: 503,
};

export const deliveryFailure = (result: Exclude<SendResult, "sent">) =>
  ({ outcome: "DELIVERY_FAILED", ...(result !== "failed" && { undeliverable: result }) }) as const;

export function isRefusal(result: Outcome): result is Refusal {
  return HTTP_STATUS[result.outcome] >= 400;
}

/** The answer to a request that is not in the shape that any page or documented program sends. */
export const MALFORMED: Refusal = { outcome: "INVALID_FORMAT", expected: "request" };
