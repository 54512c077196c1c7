import * as oidc from "openid-client";
import { vouchedEmail, WELL_FORMED_EMAIL } from "#lib/accounts/email-address";
import type { Config } from "#lib/platform/config";
import { isGmail, type SsoProvider } from "#lib/platform/sso-providers";
import { askWithSecret, discover, errorCodeOf } from "./discovery.ts";

type Claims = Record<string, unknown>;

/** What ties the provider's answer to the request that this browser made. */
export interface Checks {
  state: string;
  nonce: string;
  verifier: string;
}

export interface Assertion {
  issuer: string;
  subject: string;
  /** Normalised. Null unless the provider says that it has verified the e-mail address. */
  email: string | null;
  /** Null if the provider does not say either way, which only the operator can mend. */
  isVerified: boolean | null;
  /** True if the provider checked the e-mail address only once, perhaps years ago, so it may have a new owner. */
  mayHaveChangedHands?: boolean;
  /** What the person calls themselves. It is used only for a new account. */
  name: string | null;
  /** How long ago they last proved themselves to the provider, by its own clock. Google does not say. */
  ageSeconds: number | null;
}

/** With no id, the provider that OIDC_ISSUER sets. */
export const findProvider = ({ ssoProviders }: Config, id = "") =>
  ssoProviders.find((each) => each.id === id);

/** With `afresh` the provider is asked not to reuse its own session. */
export async function authorizationUrl(
  config: Config,
  provider: SsoProvider,
  checks: Checks,
  afresh: boolean,
): Promise<string> {
  const freshness = {
    // With any `max_age`, the provider must say when the person signed in.
    max_age: String(config.SESSION_READER_SECONDS),
    // Google does not document "login". Its nearest is to ask which account to use.
    ...(afresh && { prompt: provider.isGoogle ? "select_account" : "login" }),
  };
  const url = oidc.buildAuthorizationUrl(await discover(config, provider), {
    redirect_uri: config.APP_URL + provider.callbackPath,
    scope: provider.scope,
    state: checks.state,
    nonce: checks.nonce,
    code_challenge: await oidc.calculatePKCECodeChallenge(checks.verifier),
    code_challenge_method: "S256",
    // Apple documents neither `max_age` nor `prompt`.
    ...(provider.answersByPost ? { response_mode: "form_post" } : freshness),
  });
  // Apple reads "%20" as the space between two scopes, but not "+". Every provider reads "%20".
  url.search = url.search.replaceAll("+", "%20");
  return url.href;
}

/** Exchanges the code in the provider's answer. Throws unless every check holds. */
export async function redeemAnswer(
  config: Config,
  provider: SsoProvider,
  answer: URLSearchParams,
  checks: Checks,
): Promise<Assertion> {
  const discovered = await discover(config, provider);
  const tokens = await askWithSecret(config, provider, discovered, (asked) =>
    oidc.authorizationCodeGrant(asked, new URL(`${provider.callbackPath}?${answer}`, config.APP_URL), {
      expectedState: checks.state,
      expectedNonce: checks.nonce,
      pkceCodeVerifier: checks.verifier,
    }),
  );
  const claims = tokens.claims();
  if (!claims) throw new Error("The provider sent no ID token");
  const mustAsk = saysVerified(claims) === null && discovered.serverMetadata().userinfo_endpoint;
  const person = mustAsk ? await oidc.fetchUserInfo(discovered, tokens.access_token, claims.sub) : claims;
  const ageSeconds = claims.auth_time === undefined ? null : Math.max(0, claims.iat - claims.auth_time);
  const isVerified = saysVerified(person);
  const email = isVerified ? plainEmail(person) : null;
  const name = typeof person.name === "string" ? person.name : null;
  // Google knows who holds an e-mail address today only if it hosts the mailbox: Gmail, or a Workspace domain (`hd`).
  const mayHaveChangedHands = provider.isGoogle && !isGmail(email ?? "") && !person.hd;
  return {
    issuer: claims.iss,
    subject: claims.sub,
    email,
    isVerified,
    mayHaveChangedHands,
    name,
    ageSeconds,
  };
}

/** What to tell the reader when `redeemAnswer` threw. */
export function explainFault(fault: unknown) {
  const isRefusal = fault instanceof oidc.AuthorizationResponseError;
  const code = errorCodeOf(fault);
  if (code === "invalid_grant") return "expired";
  const isDown = !isRefusal || code === "server_error" || code === "temporarily_unavailable";
  return isDown ? "unavailable" : "denied";
}

/**
 * Apple and Cognito may send `email_verified` as a string. Entra ID can be set up to send `xms_edov` instead, and
 * sometimes sends it as "1".
 */
function saysVerified({ email_verified, xms_edov }: Claims): boolean | null {
  const said = email_verified ?? xms_edov;
  return said === undefined ? null : said === true || said === "true" || said === "1";
}

function plainEmail({ email }: Claims): string | null {
  // Use the e-mail address as written. Tidying a look-alike letter or a quote could turn it into someone else's.
  const isPlain = typeof email === "string" && WELL_FORMED_EMAIL.test(email);
  return isPlain ? (vouchedEmail.safeParse(email).data ?? null) : null;
}
