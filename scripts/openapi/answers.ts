import { z } from "zod";
import { METHODS } from "#lib/model/factor-types";
import type { Outcome } from "#lib/model/outcomes";
import { PASSKEY_PROBLEMS } from "#lib/model/passkey-refusal";
import { ACTION_NAMES } from "#lib/model/sensitive-actions";

const count = z.int().min(0);
const method = z.enum(METHODS);
const mfaLevel = z.enum(["none", "basic", "strong"]);
const redirectTo = z.string().startsWith("/").describe("A path on this site.");
const message = z.string().describe("For the user, in their language.");
const factorTypes = z.array(method).describe("What may be answered with, the first offered first.");
const recoveryCodesLeft = count.optional().describe("After a recovery code was used.");

const prompt = z
  .object({
    sentTo: z.string().describe("A masked address or number."),
    sent: z.boolean().describe("A code has been sent for this verification."),
    mayArrive: z
      .literal(true)
      .describe("Delivery was reported as failed, but the code would work if it arrived."),
    expiresInSeconds: count,
    drifted: z.boolean().describe("The last authenticator code came from a clock that is off."),
    number: z.string().describe("For PUSH: the digits to type into the phone."),
    status: z.enum(["waiting", "approved", "denied", "wrong-number", "timed-out"]).describe("For PUSH."),
    options: z.looseObject({}).describe("For WEBAUTHN: PublicKeyCredentialRequestOptionsJSON."),
  })
  .partial().shape;

const failure = {
  message,
  attemptsLeft: count,
  passkey: z.enum(PASSKEY_PROBLEMS).optional().describe("Why a passkey signed nobody in."),
};
const wait = { message, retryAfterSeconds: count.describe("Also sent as Retry-After.") };

/** What each outcome carries beside its name. */
export const OUTCOME_FIELDS: Record<Outcome["outcome"], z.ZodRawShape> = {
  SUCCESS: { redirectTo, mfaLevel, factorFallback: z.boolean(), recoveryCodesLeft },
  MFA_REQUIRED: {
    factorTypes,
    verificationId: z
      .string()
      .optional()
      .describe("Of a step-up. Send it with each request that answers it."),
  },
  ADDITIONAL_FACTOR_REQUIRED: { factorTypes },
  CHALLENGE_READY: { factorType: method, ...prompt },
  CANCELLED: { redirectTo },
  SIGNED_OUT: { redirectTo },
  PENDING: {},
  INVALID_FORMAT: {
    message,
    expected: z.enum(["code", "recoveryCode", "credential", "password", "request", "email", "signInCode"]),
  },
  FACTOR_UNAVAILABLE: { message },
  INVALID_CREDENTIALS: { message },
  INVALID_CODE: failure,
  EXPIRED_CODE: failure,
  REPLAYED_CODE: failure,
  SESSION_STALE: {
    message,
    redirectTo,
    ambiguous: z
      .literal(true)
      .optional()
      .describe("No `verificationId` was sent, and several step-ups could be meant."),
  },
  RISK_DENY: { message, redirectTo },
  ACCOUNT_SUSPENDED: { message, redirectTo, contact: z.string() },
  NO_ACCOUNT: {
    message,
    contact: z.string().optional().describe("Whom to ask, if sign-up is switched off."),
  },
  FORBIDDEN: { message },
  TOO_LARGE: { message },
  NOT_JSON: { message },
  LOCKOUT: wait,
  THROTTLED: {
    ...wait,
    busy: z.literal(true).optional().describe("The site is overloaded."),
    justSent: z.literal(true).optional().describe("This is the pause between one code and the next."),
    codesPaused: z
      .literal(true)
      .optional()
      .describe("The address has had its sign-in codes. A mailed link gives more."),
  },
  DELIVERY_FAILED: {
    message,
    undeliverable: z
      .enum(["opted-out", "gone"])
      .optional()
      .describe("Trying again will not help: the number texted STOP, or there is no such recipient."),
  },
  UNAVAILABLE: { message },
};

export const sessionAnswer = z.union([
  z.object({ state: z.literal("anonymous") }),
  z.object({ state: z.literal("partial"), userId: z.uuid() }),
  z.object({
    state: z.literal("full"),
    userId: z.uuid(),
    mfaLevel,
    mfaAt: z.iso.datetime().optional(),
    factorFallback: z.boolean(),
    factorTypes: z.array(z.enum([...METHODS, "TRUSTED_DEVICE"])),
  }),
]);

export const stepAnswer = z.union([
  z.object({ step: z.literal("anonymous") }),
  z.object({ step: z.literal("stale"), redirectTo }),
  z.object({ step: z.literal("verified"), redirectTo, recoveryCodesLeft, justNow: z.boolean() }),
  z.object({
    step: z.literal("verifying"),
    action: z.enum(ACTION_NAMES).nullable().describe("Null for a sign-in."),
    restarted: z.literal(true).optional().describe("This step-up replaces one that ran out of time."),
    endsWhileLocked: z.literal(true).optional().describe("The sign-in will run out before the lockout does."),
    emailCodesOff: z.literal(true).optional().describe("A password reset has turned e-mail codes off."),
    offers: z.array(z.object({ factorType: method, resendInSeconds: count, ...prompt })),
    switchedOff: z.array(method).describe("Types that the account holds, but only suspended or disabled."),
    attemptsLeft: count,
    lockedSeconds: count.describe("Above 0 during a lockout."),
    secondFactorReasons: z.array(z.string()).describe("Not empty when risk has asked for a second factor."),
  }),
]);
