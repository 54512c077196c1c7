import * as oidc from "openid-client";
import { z } from "zod";
import type { Config } from "#lib/platform/config";
import { isSameIssuer, type SsoProvider } from "#lib/platform/sso-providers";
import { signClientSecret } from "./apple.ts";

const mismatch = z.object({
  cause: z.object({ attribute: z.literal("issuer"), body: z.object({ issuer: z.url() }) }),
});

/** The issuer that the provider named, if discovery failed because it is not the one that was asked for. */
export const issuerNamedIn = (fault: unknown) => mismatch.safeParse(fault).data?.cause.body.issuer;

/** Fetches the provider's metadata every time, so that we notice that it is down before we send anyone to it. */
export function discover(config: Config, provider: SsoProvider): Promise<oidc.Configuration> {
  const ask = (issuer: string) =>
    oidc.discovery(
      new URL(issuer),
      provider.clientId,
      undefined,
      usualAuthentication(provider),
      optionsFor(config),
    );
  // With or without a final slash the issuer leads to one document, which says how it is really spelled.
  return ask(provider.issuer.replace(/\/+$/, "")).catch((fault: unknown) => {
    const named = issuerNamedIn(fault);
    if (named && isSameIssuer(named, provider.issuer)) return ask(named);
    throw fault;
  });
}

const optionsFor = ({ DELIVERY_TIMEOUT_SECONDS, mode }: Config) => ({
  timeout: DELIVERY_TIMEOUT_SECONDS,
  execute: [oidc.enableNonRepudiationChecks, ...(mode === "local" ? [oidc.allowInsecureRequests] : [])],
});

const takes = (server: oidc.ServerMetadata, method: "basic" | "post") =>
  server.token_endpoint_auth_methods_supported?.includes(`client_secret_${method}`) ?? method === "basic";

function usualAuthentication(provider: SsoProvider): oidc.ClientAuth {
  const { clientId, secret } = provider;
  return (server, client, body, headers) => {
    if (typeof secret !== "string")
      return oidc.ClientSecretPost(signClientSecret(provider, secret))(server, client, body, headers);
    if (!takes(server, "basic")) return oidc.ClientSecretPost(secret)(server, client, body, headers);
    // We escape as little as possible. The library also escapes "-" and ".", and Google does not undo that.
    headers.set("authorization", `Basic ${btoa([clientId, secret].map(encodeURIComponent).join(":"))}`);
  };
}

/**
 * Calls `ask`, and if the provider refuses our secret, tries again with the secret in the body. A provider may list
 * HTTP Basic and still misread it, or want this client's secret in the body.
 */
export async function askWithSecret<Answer>(
  config: Config,
  { clientId, secret }: SsoProvider,
  discovered: oidc.Configuration,
  ask: (discovered: oidc.Configuration) => Promise<Answer>,
): Promise<Answer> {
  try {
    return await ask(discovered);
  } catch (fault) {
    const server: oidc.ServerMetadata = discovered.serverMetadata();
    const hasOtherWay = typeof secret === "string" && takes(server, "basic") && takes(server, "post");
    if (errorCodeOf(fault) !== "invalid_client" || !hasOtherWay) throw fault;
    const { timeout, execute } = optionsFor(config);
    const inBody = new oidc.Configuration(server, clientId, secret);
    inBody.timeout = timeout;
    for (const apply of execute) apply(inBody);
    return ask(inBody);
  }
}

/** The provider's own error code, if it gave a well-formed one, or "issuer_mismatch". */
export function errorCodeOf(fault: unknown): string | undefined {
  if (issuerNamedIn(fault)) return "issuer_mismatch";
  // For a wrong secret Auth0 says access_denied and Keycloak unauthorized_client. The status is the standard's.
  const isAboutClient =
    fault instanceof oidc.ResponseBodyError &&
    (fault.status === 401 || fault.error === "unauthorized_client");
  if (isAboutClient) return "invalid_client";
  const said =
    fault instanceof oidc.WWWAuthenticateChallengeError
      ? (fault.cause[0]?.parameters.error ?? "invalid_client")
      : fault instanceof oidc.AuthorizationResponseError || fault instanceof oidc.ResponseBodyError
        ? fault.error
        : "";
  return /^[a-z_]{1,40}$/.test(said) ? said : undefined;
}
