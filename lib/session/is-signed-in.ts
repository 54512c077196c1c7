import type { Session } from "#lib/model/session";
import type { Queryable } from "#lib/platform/database/client";

/**
 * Whether the session still exists. Call it under the account's lock, so that a request that was already under way
 * does nothing for a session that has just ended.
 */
export const isSignedIn = async (tx: Queryable, { id }: Session) =>
  (await tx.session.count({ where: { id } })) === 1;

/**
 * Like `isSignedIn`, but also false once the session has a new token, because the request may then come from a copy
 * of the old cookie.
 */
export const holdsCurrentToken = async (tx: Queryable, { id, tokenHash }: Session) =>
  (await tx.session.count({ where: { id, tokenHash } })) === 1;
