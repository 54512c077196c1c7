// What the accounts API accepts. Any other field is refused, so that nobody believes they have set a role or a password.
import { z } from "zod";
import { externalId, personName } from "#lib/accounts/details";
import { emailAddress, vouchedEmail } from "#lib/accounts/email-address";
import { entitlementList } from "#lib/platform/entitlements";

const MAX_PAGE_SIZE = 1000;

const details = {
  name: personName.nullable().optional(),
  externalId: externalId.nullable().optional(),
  entitlements: entitlementList.optional(),
};

export const newReaderBody = z.strictObject({
  email: emailAddress,
  ...details,
  invite: z.boolean().optional(),
});

export const readerPatchBody = z.strictObject({ ...details, suspended: z.boolean().optional() });

export const accountsQuery = z.strictObject({
  email: vouchedEmail.optional(),
  externalId: externalId.optional(),
  after: z.guid().optional(),
  limit: z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).default(100),
});

export type NewReader = z.infer<typeof newReaderBody>;
export type ReaderPatch = z.infer<typeof readerPatchBody>;
export type AccountsQuery = z.infer<typeof accountsQuery>;
