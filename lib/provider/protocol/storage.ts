// The library keeps its clients, grants and tokens through these adapters. They answer from what was read ahead,
// and go to the database again only if the library asks for something else.
import { errors, Provider, type Adapter, type AdapterPayload, type ClientMetadata } from "oidc-provider";
import { CLAIMS_BY_SCOPE, subjectOf } from "../claims.ts";
import { revokeGrant } from "../client-sessions.ts";
import { findClient, type Client } from "../clients.ts";
import { lookUp, type Holder } from "../look-up.ts";
import { isAppUri } from "../registration.ts";
import { TOKEN_KINDS, type TokenKind, type TokenPayload } from "../token-values.ts";
import { deleteToken, exchangeCode, refreshTokens, stateOf, storeCode, type NewToken } from "../tokens.ts";
import { currentHolder, exchange } from "./exchange.ts";

const nothing = () => Promise.resolve(undefined);

/** The library's own sessions are kept nowhere: each request fills one in from the Presspass session. */
const UNSTORED: Adapter = {
  upsert: nothing,
  find: nothing,
  findByUid: nothing,
  findByUserCode: nothing,
  consume: nothing,
  destroy: nothing,
  revokeByGrantId: nothing,
};

function metadataOf(client: Client): ClientMetadata {
  return {
    client_id: client.id,
    client_secret: client.secretHash ?? undefined,
    token_endpoint_auth_method: client.secretHash ? "client_secret_basic" : "none",
    application_type: [...client.redirectUris, ...client.postLogoutUris].some(isAppUri) ? "native" : "web",
    grant_types: ["authorization_code", "refresh_token"],
    redirect_uris: client.redirectUris,
    post_logout_redirect_uris: client.postLogoutUris,
    backchannel_logout_uri: client.backchannelLogoutUri ?? undefined,
    backchannel_logout_session_required: true,
  };
}

const clients: Adapter = {
  ...UNSTORED,
  async find(id) {
    const { ctx, found } = exchange();
    const known = [found.client, found.token?.client].find((each) => each?.id === id);
    const client = known ?? (await findClient(ctx, id));
    if (!client) return undefined;
    exchange().client = client;
    return metadataOf(client);
  },
};

const EVERYTHING = {
  scope: [...Object.keys(CLAIMS_BY_SCOPE), "offline_access"].join(" "),
  claims: Object.values(CLAIMS_BY_SCOPE).flat(),
};

/** Clients are the paper's own sites, so each is granted every scope, with no consent screen. */
export const grantOf = ({ entered, visit }: Holder) => ({
  jti: entered.grantId,
  accountId: subjectOf(visit.account),
  clientId: entered.clientId,
  openid: EVERYTHING,
});

const grants: Adapter = {
  ...UNSTORED,
  // The library asks only after it has found a token, which has shown that its grant stands.
  find: () => Promise.resolve(grantOf(currentHolder())),
  destroy() {
    const reason = Provider.ctx?.oidc.route === "revocation" ? "asked" : "replay";
    return revokeGrant(exchange().ctx, currentHolder().entered, reason);
  },
};

// There is no `consume`: a token is spent by the statement that stores its replacements.
const tokens = (kind: TokenKind): Adapter => ({
  ...UNSTORED,
  async find(value) {
    const { ctx, question, found } = exchange();
    const { token: stored } = value === question.token ? found : await lookUp(ctx, { token: value });
    const state = stored?.row.payload.kind === kind && stateOf(ctx, value, stored);
    if (!state) return undefined;
    exchange().holder = stored;
    const isUsable = state === "unspent" || (state === "just-spent" && Provider.ctx?.oidc.route === "token");
    return { ...(stored.row.payload as AdapterPayload), jti: value, consumed: !isUsable };
  },
  upsert(value, fields, seconds = 0) {
    // The payload's `jti` is the token itself, which must not be stored.
    const payload = { ...fields, jti: undefined } as unknown as TokenPayload;
    if (kind === "AuthorizationCode") return saveCode({ value, payload, seconds });
    exchange().issued[kind] = { value, payload, seconds };
    return saveIssued();
  },
  destroy: (value) => deleteToken(exchange().ctx, kind, value),
});

async function saveCode(code: NewToken): Promise<void> {
  // Apps repeat their scopes when they refresh, and the library refuses any that the code did not have. So the
  // code keeps them all, unknown ones included. An access token still gets only those that were granted.
  const payload = { ...code.payload, scope: Provider.ctx?.oidc.params?.scope };
  if (await storeCode(exchange().ctx, currentHolder(), { ...code, payload })) return;
  throw new errors.LoginRequired("the session has ended");
}

async function saveIssued(): Promise<void> {
  const { ctx, issued } = exchange();
  const { AccessToken: access, RefreshToken: next } = issued;
  if (!access || !next) return;
  const holder = currentHolder();
  const { AuthorizationCode: code, RotatedRefreshToken: spent } = Provider.ctx?.oidc.entities ?? {};
  const isStored = code
    ? await exchangeCode(ctx, holder, code.jti, [access, next])
    : spent && (await refreshTokens(ctx, holder, { spent: spent.jti, next, access }));
  if (isStored) return;
  // Another request spent it after this one had read it.
  await revokeGrant(ctx, holder.entered, "replay");
  throw new errors.InvalidGrant("already used");
}

export function adapterFor(model: string): Adapter {
  if (model === "Client") return clients;
  if (model === "Grant") return grants;
  const kind = TOKEN_KINDS.find((each) => each === model);
  return kind ? tokens(kind) : UNSTORED;
}
