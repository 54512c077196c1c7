// Passing into a site and refreshing tokens are a paper's most frequent requests, and most of their cost is round
// trips to the database. So each of them reads all that it needs in one statement. Nothing is cached.
import { reviveDates } from "#lib/accounts/profile";
import type { ClientSession } from "#lib/generated/client";
import type { Services } from "#lib/model/context";
import type { Visit } from "#lib/model/session";
import { batchedRead } from "#lib/platform/database/batched";
import { reviveVisit, SESSION_ID, VISIT_FIELDS, type StoredVisit } from "#lib/session/load";
import { isClientId, type Client } from "./clients.ts";
import { KEYS_VERSION } from "./signing-keys.ts";
import { hashesOf, type TokenPayload } from "./token-values.ts";

/** A session, and what one client has been given for it. */
export interface Standing {
  visit: Visit;
  /** Null until the session has entered the client. */
  entered: ClientSession | null;
  /** How many codes and tokens the client holds for the session. */
  tokenCount: number;
}

/** A session that has entered the client, so the client may be given tokens for it. */
export type Holder = Standing & { entered: ClientSession };

/** A token's row, as it is stored. It may be expired, spent or revoked: `stateOf` judges that. */
export interface StoredToken extends Holder {
  row: { hash: string; payload: TokenPayload; consumed: boolean; expiresAt: Date; rotatedAt: Date | null };
  /** The client that it was issued to, which need not be the one that asks. */
  client: Client;
}

/** What a request names. Nothing in it has been checked yet. */
export interface Question {
  clientId?: string;
  /** From the sealed cookie of a browser. */
  sessionId?: string;
  /** A code, an access token or a refresh token. */
  token?: string;
}

export interface Found {
  /** Changes when the signing keys do. Null until the first client is registered. */
  keysVersion: string | null;
  client: Client | null;
  session?: Standing;
  token?: StoredToken;
}

const COMMON = `'keysVersion', (${KEYS_VERSION}), 'client', (SELECT c FROM clients c WHERE c.id = asked.client)`;

const STANDING = `
  'visit', json_build_object(${VISIT_FIELDS}),
  'entered', (SELECT e WHERE e.id IS NOT NULL),
  'tokenCount', (SELECT count(*) FROM client_tokens WHERE "clientSessionId" = e.id)`;

const withSession = batchedRead<{ client?: string; session?: string }, Found>(
  "client-and-session",
  "client text, session uuid",
  `json_build_object(${COMMON}, 'session', (
     SELECT json_build_object(${STANDING})
     FROM sessions s JOIN accounts a ON a.id = s."accountId"
     LEFT JOIN client_sessions e ON e."sessionId" = s.id AND e."clientId" = asked.client
     WHERE s.id = asked.session))`,
);

// Each hash is looked up by itself. Given one condition with OR, PostgreSQL may choose to read the whole table.
const TOKEN_HASH = `COALESCE(
  (SELECT hash FROM client_tokens WHERE hash = asked.refresh),
  (SELECT hash FROM client_tokens WHERE hash = asked.code),
  (SELECT hash FROM client_tokens WHERE hash = asked.access),
  (SELECT hash FROM client_tokens WHERE chain = asked.chain))`;

const withToken = batchedRead<{ client?: string } & ReturnType<typeof hashesOf>, Found>(
  "client-and-token",
  "client text, refresh text, code text, access text, chain text",
  `json_build_object(${COMMON}, 'token', (
     SELECT json_build_object('row', t, 'client', c, ${STANDING})
     FROM client_tokens t JOIN client_sessions e ON e.id = t."clientSessionId" JOIN clients c ON c.id = e."clientId"
     JOIN sessions s ON s.id = e."sessionId" JOIN accounts a ON a.id = s."accountId"
     WHERE t.hash = ${TOKEN_HASH}))`,
);

export async function lookUp(services: Services, { clientId, sessionId, token }: Question): Promise<Found> {
  // A malformed id would make PostgreSQL refuse the round trip, which other requests share.
  const client = isClientId(clientId) ? clientId : undefined;
  const session = SESSION_ID.test(sessionId ?? "") ? sessionId : undefined;
  const found = (await (token
    ? withToken(services.db, { client, ...hashesOf(services, token) })
    : withSession(services.db, { client, session }))) as Found;
  return {
    keysVersion: found.keysVersion,
    client: found.client && reviveDates(found.client),
    session: found.session ? revive(services, found.session) : undefined,
    token: found.token ? { ...revive(services, found.token), row: reviveDates(found.token.row) } : undefined,
  };
}

const revive = <Read extends Standing>(services: Services, read: Read): Read => ({
  ...read,
  visit: reviveVisit(services, read.visit as StoredVisit),
  entered: read.entered && reviveDates(read.entered),
});
