import { z } from "zod";
import { MAX_PASSWORD_LENGTH } from "#lib/accounts/password";
import { METHODS } from "#lib/model/factor-types";
import { ACTION_NAMES } from "#lib/model/sensitive-actions";

const returnTo = z.string().nullish().describe("A path on this site. Anything else leads to /dashboard.");

const verificationId = z
  .string()
  .max(100)
  .optional()
  .describe(
    "As `POST /api/mfa/step-up` gave it. Always send it during a step-up. Without it, Presspass must guess which step-up you mean.",
  );

export const emptyBody = z.object({});

export const signInBody = z.object({
  email: z.string().trim().min(1).max(320),
  password: z.string().min(1).max(MAX_PASSWORD_LENGTH),
  returnTo,
});

export const codeBody = z.object({ email: z.string().max(1000), returnTo });

export const codeVerifyBody = z.object({
  code: z.string().describe("The 8 digits from the mail."),
  signUp: z.boolean().optional().describe("Creates an account if the address has none."),
});

export const passkeyBody = z.object({
  credential: z.unknown().optional().describe("The browser's assertion, as JSON."),
  returnTo,
});

export const challengeBody = z.object({ factorType: z.enum(METHODS), verificationId });

export const cancelBody = z.object({ verificationId });

export const verifyBody = z.object({
  factorType: z.enum(METHODS),
  code: z.string().optional().describe("A 6-digit code or a recovery code."),
  credential: z.unknown().optional().describe("For WEBAUTHN: the browser's assertion, as JSON."),
  password: z.string().optional().describe("For PASSWORD: a step-up by a reader who has no factor."),
  rememberDevice: z.boolean().optional(),
  verificationId,
});

export const stepUpBody = z.object({ action: z.enum(ACTION_NAMES), returnTo });
