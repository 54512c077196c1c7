import { z } from "zod";
import type { Outcome } from "#lib/model/outcomes";
import {
  cancelBody,
  challengeBody,
  codeBody,
  codeVerifyBody,
  emptyBody,
  passkeyBody,
  signInBody,
  stepUpBody,
  verifyBody,
} from "#lib/web/api-schemas";
import { sessionAnswer, stepAnswer } from "./answers.ts";

export type Operation = { path: string; id: string; summary: string } & (
  { body: z.ZodType; outcomes: Outcome["outcome"][] } | { answer: z.ZodType }
);

const ANY_POST = ["INVALID_FORMAT", "FORBIDDEN", "TOO_LARGE", "NOT_JSON", "UNAVAILABLE"] as const;
const ANY_VERIFICATION = ["SUCCESS", "FACTOR_UNAVAILABLE", "SESSION_STALE", "LOCKOUT", "THROTTLED"] as const;
const JUDGED = ["INVALID_CODE", "EXPIRED_CODE", "REPLAYED_CODE", "RISK_DENY"] as const;

export const OPERATIONS: Operation[] = [
  {
    path: "/api/auth/sign-in",
    id: "signIn",
    summary: "Checks a password and opens a session: partial if a factor is owed.",
    body: signInBody,
    outcomes: [
      "SUCCESS",
      "MFA_REQUIRED",
      "INVALID_CREDENTIALS",
      "RISK_DENY",
      "ACCOUNT_SUSPENDED",
      "THROTTLED",
      ...ANY_POST,
    ],
  },
  {
    path: "/api/auth/code",
    id: "requestSignInCode",
    summary:
      "Mails a sign-in code, and sets a cookie that it works with. Every address gets the same answer.",
    body: codeBody,
    outcomes: ["CHALLENGE_READY", "FACTOR_UNAVAILABLE", "THROTTLED", "DELIVERY_FAILED", ...ANY_POST],
  },
  {
    path: "/api/auth/code/verify",
    id: "verifySignInCode",
    summary: "Checks the mailed code and opens a session: partial if a factor is owed.",
    body: codeVerifyBody,
    outcomes: [
      "SUCCESS",
      "MFA_REQUIRED",
      "INVALID_CODE",
      "EXPIRED_CODE",
      "NO_ACCOUNT",
      "RISK_DENY",
      "ACCOUNT_SUSPENDED",
      "FACTOR_UNAVAILABLE",
      "THROTTLED",
      ...ANY_POST,
    ],
  },
  {
    path: "/api/auth/passkey/options",
    id: "passkeyOptions",
    summary: "Gives the options of a passkey ceremony, and a cookie that its answer must bring.",
    body: emptyBody,
    outcomes: ["CHALLENGE_READY", ...ANY_POST],
  },
  {
    path: "/api/auth/passkey",
    id: "signInWithPasskey",
    summary: "Signs in with a passkey alone.",
    body: passkeyBody,
    outcomes: [...ANY_VERIFICATION, ...JUDGED, "ACCOUNT_SUSPENDED", ...ANY_POST],
  },
  {
    path: "/api/auth/sign-out",
    id: "signOut",
    summary: "Ends the session.",
    body: emptyBody,
    outcomes: ["SIGNED_OUT", ...ANY_POST],
  },
  { path: "/api/session", id: "getSession", summary: "Describes the session.", answer: sessionAnswer },
  {
    path: "/api/mfa/challenge",
    id: "challenge",
    summary: "Sends a code or a push prompt, or opens a WebAuthn ceremony.",
    body: challengeBody,
    outcomes: ["CHALLENGE_READY", "DELIVERY_FAILED", ...ANY_VERIFICATION, ...ANY_POST],
  },
  {
    path: "/api/mfa/verify",
    id: "verify",
    summary: "Judges an answer. For PUSH, collects the phone's.",
    body: verifyBody,
    outcomes: [...ANY_VERIFICATION, "ADDITIONAL_FACTOR_REQUIRED", "PENDING", ...JUDGED, ...ANY_POST],
  },
  {
    path: "/api/mfa/status",
    id: "getStatus",
    summary:
      "Says where the verification stands, or the step-up named by `?verification=`. It changes nothing.",
    answer: stepAnswer,
  },
  {
    path: "/api/mfa/step-up",
    id: "stepUp",
    summary: "Opens a verification for a sensitive action, unless its rule is met already.",
    body: stepUpBody,
    outcomes: ["SUCCESS", "MFA_REQUIRED", "SESSION_STALE", ...ANY_POST],
  },
  {
    path: "/api/mfa/cancel",
    id: "cancel",
    summary: "Abandons the verification. A partial session ends with it.",
    body: cancelBody,
    outcomes: ["CANCELLED", ...ANY_POST],
  },
  {
    path: "/api/time",
    id: "getTime",
    summary: "Gives the server's clock, in milliseconds since 1970.",
    answer: z.object({ now: z.int() }),
  },
  {
    path: "/api/health",
    id: "getHealth",
    summary: "Answers 200 while the database does.",
    answer: z.object({ status: z.literal("ok") }),
  },
];
