import { changeBinding, findEmailChanges, type EmailChange } from "#lib/accounts/email-changes";
import type { Services } from "#lib/model/context";
import { withQuery } from "#lib/model/paths";
import type { Queryable } from "#lib/platform/database/client";
import { deriveToken, openDerivedToken } from "#lib/platform/derived-token";
import type { Keys } from "#lib/platform/keys";

export const EMAIL_PATH = "/account/email";

/**
 * The kinds of link. "confirm" goes to the new e-mail address, and "undo" to the old one. "move" is like "confirm",
 * for a change that an admin asked for.
 */
export type Step = "confirm" | "undo" | "move";

const tokenFor = (keys: Keys, step: Step, change: EmailChange) =>
  deriveToken(keys, change.id, "address-link", step, changeBinding(change));

export const linkPath = (keys: Keys, step: Step, change: EmailChange) =>
  withQuery(`${EMAIL_PATH}/${step}`, { token: tokenFor(keys, step, change) });

/** It only reads, so a mail scanner that opens the link does no harm. */
export const openChange = (services: Services, db: Queryable, step: Step, token: string | undefined) =>
  openDerivedToken(
    token,
    async (id) => (await findEmailChanges(services, db, { id }))[0],
    (change) => tokenFor(services.keys, step, change),
  );
