import { interactionPolicy, type Configuration, type KoaContextWithOIDC } from "oidc-provider";
import { offeredLocales } from "#lib/i18n/locales";
import type { Config } from "#lib/platform/config";
import { SECOND, secondsUntil } from "#lib/platform/time";
import { ACRS, FRESH_ACR } from "../assurance.ts";
import { CLAIMS_BY_SCOPE, claimsOf, subjectOf } from "../claims.ts";
import type { KeyRing } from "../signing-keys.ts";
import { NOTES } from "../way-back.ts";
import { decideAuthorization } from "./browser-hooks.ts";
import { currentClient, currentHolder, exchange } from "./exchange.ts";
import { adapterFor, grantOf } from "./storage.ts";

const OFF = { enabled: false };
const PROMPTS = ["login", "consent", "select_account", "create"];

/** A client may send this `prompt`, but the library has no say in it: see `decideAuthorization`. */
function toleratedPrompt(name: string) {
  const prompt = new interactionPolicy.Prompt({ name, requestable: true });
  prompt.checks.clear();
  return prompt;
}

/** The code or refresh token that is being exchanged. */
const sourceOf = ({ oidc: { entities } }: KoaContextWithOIDC) =>
  entities.AuthorizationCode ?? entities.RefreshToken;

/** A token for FRESH_ACR expires as soon as its verification stops counting as recent. */
function freshSecondsLeft(koa: KoaContextWithOIDC): number {
  const { acr, authTime = 0 } = sourceOf(koa) ?? {};
  const { config, now } = exchange().ctx;
  return acr === FRESH_ACR ? secondsUntil((authTime + config.MFA_STEP_UP_SECONDS) * SECOND, now()) : Infinity;
}

const lasting = (seconds: number) => (koa: KoaContextWithOIDC) =>
  Math.min(seconds, freshSecondsLeft(koa)) || 1;

export function configurationFor(config: Config, keys: KeyRing): Configuration {
  return {
    adapter: adapterFor,
    jwks: { keys },
    enabledJWA: { idTokenSigningAlgValues: ["RS256"] },

    // The code flow, and nothing else. The library checks PKCE whenever it is sent, and refuses a verifier
    // for a code that had no challenge.
    responseTypes: ["code"],
    pkce: { required: () => currentClient().requiresPkce },
    allowOmittingSingleRegisteredRedirectUri: false,
    clientAuthMethods: ["client_secret_basic", "client_secret_post", "none"],
    clientBasedCORS: (_koa, origin, { redirectUris = [] }) =>
      origin !== "null" && redirectUris.some((uri) => URL.parse(uri)?.origin === origin),
    features: {
      devInteractions: OFF,
      dPoP: OFF,
      pushedAuthorizationRequests: OFF,
      resourceIndicators: OFF,
      claimsParameter: { enabled: true },
      backchannelLogout: { enabled: true },
      revocation: {
        enabled: true,
        allowedPolicy: (_koa, client, token) => token.clientId === client.clientId,
      },
      introspection: {
        enabled: true,
        // An API that holds a secret may ask about the access token that an app brings it.
        allowedPolicy: (_koa, client, token) =>
          token.clientId === client.clientId ||
          (token.kind === "AccessToken" && client.clientAuthMethod !== "none"),
      },
    },

    // The library calls a parameter's validator after its own checks, even if the parameter was not sent.
    // So the validator of `asked` is where Presspass decides on every authorization request.
    extraParams: {
      least_role: null,
      ...Object.fromEntries(NOTES.map((name) => [name, null])),
      asked: decideAuthorization,
    },
    interactions: { policy: PROMPTS.map(toleratedPrompt) },
    discovery: { prompt_values_supported: ["none", ...PROMPTS], ui_locales_supported: offeredLocales() },
    loadExistingGrant: ({ oidc }) => new oidc.provider.Grant(grantOf(currentHolder())),
    renderError: (_koa, { error }) => void (exchange().problem = error),

    acrValues: [...ACRS.keys()],
    claims: CLAIMS_BY_SCOPE,
    // Many clients read the ID token and never call userinfo, so it carries the claims of every scope asked for.
    conformIdTokenClaims: false,
    findAccount() {
      const { account } = currentHolder().visit;
      return { accountId: subjectOf(account), claims: () => claimsOf(account) };
    },
    // For introspection, by which an API can demand a step-up too (RFC 9470).
    extraTokenClaims(koa) {
      const { acr, amr, authTime } = sourceOf(koa) ?? {};
      return { acr, amr, auth_time: authTime, role: currentHolder().visit.account.role };
    },

    // Tokens end with the Presspass session, which `stateOf` checks, and not with the library's session.
    expiresWithSession: () => false,
    issueRefreshToken: () => true,
    rotateRefreshToken: true,
    ttl: {
      AuthorizationCode: config.PROVIDER_CODE_SECONDS,
      AccessToken: lasting(config.PROVIDER_TOKEN_SECONDS),
      IdToken: lasting(config.PROVIDER_TOKEN_SECONDS),
      RefreshToken: lasting(config.SESSION_READER_SECONDS),
      Session: 1,
    },

    // Only registered logout URIs are fetched. They are often on a private network, which the library's own `fetch`
    // refuses.
    fetch: (url, { method, headers, body } = {}) =>
      fetch(url, {
        method,
        headers,
        body,
        redirect: "manual",
        signal: AbortSignal.timeout(config.DELIVERY_TIMEOUT_SECONDS * SECOND),
      }),
  };
}
