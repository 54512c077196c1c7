import type { Config } from "#lib/platform/config";

/** The protocol's endpoints are below this path, and the server entry answers them without Next. */
export const MOUNT = "/oidc";
export const AUTHORIZE_PATH = `${MOUNT}/auth`;
export const END_SESSION_PATH = `${MOUNT}/session/end`;

/** RFC 8414 puts the issuer's path after the well-known name, where OpenID Connect puts it before. */
export const METADATA_PATH = `/.well-known/oauth-authorization-server${MOUNT}`;

/**
 * The library has further endpoints, such as its own page for after a sign-out. Only the ones listed here are served.
 */
export const ENDPOINTS = new Set([
  AUTHORIZE_PATH,
  END_SESSION_PATH,
  METADATA_PATH,
  ...["token", "token/introspection", "token/revocation", "me", "jwks"].map((name) => `${MOUNT}/${name}`),
  ...["openid-configuration", "oauth-authorization-server"].map((name) => `${MOUNT}/.well-known/${name}`),
]);

export const PROBLEM_PAGE = "/connect/problem";
export const CONTINUE_PAGE = "/connect/continue";
export const SUBSCRIBE_PAGE = "/connect/subscribe";
export const SIGN_OUT_PAGE = "/connect/sign-out";

export const issuerOf = ({ APP_URL }: Config) => APP_URL + MOUNT;

export const SITES_PATH = "/admin/sites";
