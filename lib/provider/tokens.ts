import type { Services } from "#lib/model/context";
import { hasExpired } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { mayHoldTokens } from "./judge.ts";
import type { Holder, StoredToken } from "./look-up.ts";
import {
  chainOf,
  hashOf,
  nextRefreshToken,
  wasIssued,
  type TokenKind,
  type TokenPayload,
} from "./token-values.ts";

/** "just-spent" is a refresh token that was replaced moments ago, by one that nobody has used yet. */
type TokenState = "unspent" | "just-spent" | "spent";

/**
 * A refresh token that was replaced after this time may be used once more. With no grace period this is null, and not
 * the present time, because a request that races with this one may have stored a slightly later time.
 */
const graceBegan = ({ config: { PROVIDER_REFRESH_GRACE_SECONDS: seconds }, now }: Services) =>
  seconds > 0 ? new Date(now() - seconds * SECOND) : null;

/** Null unless the token is in date and not revoked, and its session would be let into its client now. */
export function stateOf(services: Services, value: string, stored: StoredToken): TokenState | null {
  const { row, visit, entered, client } = stored;
  const now = services.now();
  if (row.expiresAt.getTime() <= now || row.payload.grantId !== entered.grantId) return null;
  if (hasExpired(services.config, visit.account.role, visit.session, now)) return null;
  if (!mayHoldTokens(services, client, visit)) return null;

  const isRowOf = (token: string) => row.hash === hashOf(services, row.payload.kind, token);
  if (isRowOf(value)) return row.consumed ? "spent" : "unspent";
  // The row is that of a later refresh token in the same chain.
  if (!wasIssued(services, value)) return null;
  const began = graceBegan(services);
  const isRecent = !row.consumed && began && row.rotatedAt && row.rotatedAt > began;
  return isRecent && isRowOf(nextRefreshToken(services, value)) ? "just-spent" : "spent";
}

export interface NewToken {
  value: string;
  payload: TokenPayload;
  seconds: number;
}

function rowOf(services: Services, { value, payload, seconds }: NewToken) {
  const expiresAt = new Date(services.now() + seconds * SECOND);
  return { hash: hashOf(services, payload.kind, value), payload, expiresAt };
}

/**
 * One statement spends the old token and stores the new ones, so a fault loses nothing. `spend` gives the id of
 * the client session if the new tokens may be stored. If a sign-out is under way, the statement waits for it and
 * then stores nothing.
 */
const storing = (name: string, spend: string) => `-- prepare: ${name}
  WITH entered AS (SELECT id FROM client_sessions WHERE id = $1::uuid AND "grantId" = $2::uuid FOR KEY SHARE),
    allowed AS (${spend})
  INSERT INTO client_tokens (hash, "clientSessionId", payload, "expiresAt")
  SELECT hash, allowed.id, payload, "expiresAt"
  FROM allowed, json_to_recordset($3::json) AS issued (hash text, payload jsonb, "expiresAt" timestamptz)`;

const STORE_CODE = storing("store-code", "SELECT id FROM entered");

const EXCHANGE_CODE = storing(
  "exchange-code",
  "UPDATE client_tokens SET consumed = true FROM entered WHERE hash = $4 AND NOT consumed RETURNING entered.id",
);

// $4 is the hash of the spent token, and $5 that of the next. A repeated request finds the row under $5 already,
// and leaves "rotatedAt" alone, so repeating cannot extend the grace period.
const REFRESH = storing(
  "refresh-tokens",
  `UPDATE client_tokens
   SET hash = $5, payload = $6::jsonb, "expiresAt" = $7, chain = $8,
     "rotatedAt" = CASE WHEN hash = $5 THEN "rotatedAt" ELSE $9 END
   FROM entered WHERE hash IN ($4, $5) AND (hash = $4 OR "rotatedAt" > $10) AND NOT consumed RETURNING entered.id`,
);

/** False if the session has ended meanwhile. */
export const storeCode = (services: Services, holder: Holder, code: NewToken) =>
  store(services, holder, STORE_CODE, [code]);

/** Of several requests that race with one code, one gets true. */
export const exchangeCode = (services: Services, holder: Holder, code: string, issued: NewToken[]) =>
  store(services, holder, EXCHANGE_CODE, issued, [hashOf(services, "AuthorizationCode", code)]);

/** Replaces the refresh token `spent` by `next`. False unless `spent` is still unspent or just spent. */
export function refreshTokens(
  services: Services,
  holder: Holder,
  { spent, next, access }: { spent: string; next: NewToken; access: NewToken },
): Promise<boolean> {
  const { hash, payload, expiresAt } = rowOf(services, next);
  const replacement = [hash, JSON.stringify(payload), expiresAt, chainOf(services, spent)];
  const times = [new Date(services.now()), graceBegan(services)];
  const values = [hashOf(services, "RefreshToken", spent), ...replacement, ...times];
  return store(services, holder, REFRESH, [access], values);
}

// Keeps the newest tokens of each kind. Spent ones go first, and those just issued go last.
const MAKE_ROOM = `-- prepare: make-room-for-tokens
  DELETE FROM client_tokens WHERE hash IN (
    SELECT hash FROM client_tokens WHERE hash IN (
      SELECT hash FROM (
        SELECT hash, row_number() OVER (
          PARTITION BY payload ->> 'kind' ORDER BY hash <> ALL ($2::text[]), consumed, "expiresAt" DESC) AS place
        FROM client_tokens WHERE "clientSessionId" = $1::uuid) AS ranked
      WHERE place > $3::int)
    FOR UPDATE SKIP LOCKED)`;

async function store(
  services: Services,
  { entered, tokenCount }: Holder,
  statement: string,
  tokens: NewToken[],
  moreValues: unknown[] = [],
): Promise<boolean> {
  const { db, config } = services;
  const rows = tokens.map((token) => rowOf(services, token));
  const values = [entered.id, entered.grantId, JSON.stringify(rows), ...moreValues];
  if ((await db.$executeRawUnsafe(statement, ...values)) === 0) return false;
  // This bounds a session's rows however often it asks. Few sessions ever hold so many.
  if (tokenCount + rows.length > config.PROVIDER_TOKENS_KEPT) {
    const issued = rows.map(({ hash }) => hash);
    await db.$executeRawUnsafe(MAKE_ROOM, entered.id, issued, config.PROVIDER_TOKENS_KEPT);
  }
  return true;
}

export async function deleteToken(services: Services, kind: TokenKind, value: string): Promise<void> {
  await services.db.clientToken.deleteMany({ where: { hash: hashOf(services, kind, value) } });
}
