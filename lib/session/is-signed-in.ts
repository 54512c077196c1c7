import type { Session } from "#lib/model/session";
import type { Queryable } from "#lib/platform/database/client";

/** Asked under the account's lock, so that a request already on its way does nothing for a session just ended. */
export const isSignedIn = async (tx: Queryable, { id }: Session) =>
  (await tx.session.count({ where: { id } })) === 1;

/** Also false once the session has a new token: the request may then come from a copy of the old cookie. */
export const holdsCurrentToken = async (tx: Queryable, { id, tokenHash }: Session) =>
  (await tx.session.count({ where: { id, tokenHash } })) === 1;
