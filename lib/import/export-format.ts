// One line of `user export`. The export writes this shape and the import checks it, so they cannot drift apart.
import { z } from "zod";
import { argon2 } from "#lib/accounts/imported/schemes";
import { TOTP_LIMITS } from "#lib/mfa/factors/totp";
import { FACTOR_TYPES } from "#lib/model/factor-types";
import { ROLES } from "#lib/model/roles";
import { entitlementList } from "#lib/platform/entitlements";

export const EXPORT_FORMAT = "presspass-1";

/** Any text that PostgreSQL can store. */
const text = (maxLength: number) =>
  z
    .string()
    .max(maxLength)
    .refine((value) => value.isWellFormed() && !value.includes("\0"));
const moment = z.iso.datetime({ offset: true }).refine((value) => Date.parse(value) >= Date.UTC(1900, 0));
const between = ([least, most]: readonly [number, number]) => z.int().min(least).max(most).optional();
/** A backup code's hash takes about 20 ms to check. */
const isCheapHash = (hash: string) => (argon2(hash)?.costMs ?? Infinity) < 200;

/** What `--with-secrets` adds to a factor of each type. A paired phone's credential cannot move. */
export const FACTOR_SECRETS = {
  TOTP: z.object({
    secret: z.string().regex(/^[A-Z2-7]{13,208}$/),
    data: z.object({
      lastStep: z.int().min(0),
      algorithm: z.enum(["sha1", "sha256", "sha512"]).optional(),
      digits: between(TOTP_LIMITS.digits),
      period: between(TOTP_LIMITS.period),
    }),
  }),
  SMS: z.object({ secret: z.e164(), data: z.object({}) }),
  EMAIL: z.object({ data: z.object({}).default({}) }),
  WEBAUTHN: z.object({
    data: z.object({
      credentialId: z.base64url().min(1).max(1364),
      publicKey: z.base64url().min(1).max(16_384),
      counter: z.int().min(0),
      transports: z.array(text(20)).max(10).optional(),
      verifiesUser: z.boolean().optional(),
      discoverable: z.boolean().optional(),
      synced: z.boolean().optional(),
      aaguid: text(36).optional(),
    }),
  }),
  RECOVERY_CODE: z.object({
    data: z.object({
      codes: z.array(z.object({ hash: z.string().refine(isCheapHash), used: z.boolean() })).max(20),
    }),
  }),
  PUSH: z.object({ data: z.object({}).default({}) }),
};

export const exportedAccount = z.object({
  format: z.literal(EXPORT_FORMAT),
  id: z.uuid().toLowerCase(),
  /** What other sites know the reader by. */
  sub: text(255).min(1),
  email: z.string(),
  emailVerified: z.boolean(),
  name: text(1000).nullable(),
  externalId: text(255).min(1).nullable(),
  role: z.enum(ROLES),
  entitlements: entitlementList,
  suspended: z.boolean(),
  createdAt: moment,
  locale: z.string().regex(/^[a-z]{2,3}(-[A-Za-z\d]{1,8}){0,5}$/),
  hasPassword: z.boolean(),
  identities: z.array(z.object({ issuer: text(1000), subject: text(255) })).max(100),
  factors: z
    .array(
      z.looseObject({
        type: z.enum(FACTOR_TYPES),
        name: text(1000),
        status: z.enum(["active", "suspended", "disabled"]),
        createdAt: moment,
      }),
    )
    .max(100),
  preferredFactor: z.enum(FACTOR_TYPES).nullable(),
  /** Security keys work only under the host name that they were made for. */
  hostname: z.string(),

  // Restrictions that protect the account. A move must not lift them.
  emailCodesBarred: z.boolean(),
  linkingBarred: z.boolean(),
  passwordUnproven: z.boolean(),
  passwordBarredFromRecovery: z.boolean(),

  // Only with `--with-secrets`. An account has at most one of the two.
  /** Argon2id, of the password in Unicode's NFC form. */
  passwordHash: z.string().optional(),
  /** An earlier system's hash, which no sign-in has replaced yet. */
  importedPasswordHash: z.string().optional(),
});

export type ExportedAccount = z.infer<typeof exportedAccount>;
