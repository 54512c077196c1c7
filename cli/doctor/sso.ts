import { genericGrantRequest } from "openid-client";
import type { Config } from "#lib/platform/config";
import { randomToken } from "#lib/platform/keys";
import type { SsoProvider } from "#lib/platform/sso-providers";
import { askWithSecret, discover, errorCodeOf, issuerNamedIn } from "#lib/sign-in/sso/discovery";
import { adviceFor, failed, ok, reasonOf, skipped, type Finding } from "./finding.ts";

/** One check for each provider, such as "sso:google". The provider that OIDC_ISSUER sets is plain "sso". */
export function ssoChecks(config: Config): Record<string, () => Promise<Finding> | Finding> {
  if (config.ssoProviders.length === 0)
    return { sso: () => skipped("Neither OIDC_PROVIDERS nor OIDC_ISSUER is set.") };
  return Object.fromEntries(
    config.ssoProviders.map((each) => [
      each.id ? `sso:${each.id}` : "sso",
      () => checkProvider(config, each),
    ]),
  );
}

async function checkProvider(config: Config, provider: SsoProvider): Promise<Finding> {
  const { prefix, secret } = provider;
  const redirectUri = config.APP_URL + provider.callbackPath;
  try {
    const discovered = await discover(config, provider);
    // A provider checks the client's secret before the code. So a made-up code tests the secret, and signs nobody in.
    const madeUp = { code: randomToken(), code_verifier: randomToken(), redirect_uri: redirectUri };
    const refusal = await askWithSecret(config, provider, discovered, (asked) =>
      genericGrantRequest(asked, "authorization_code", madeUp),
    ).catch(errorCodeOf);
    if (refusal === "invalid_client") {
      const secrets = typeof secret === "string" ? ["CLIENT_SECRET"] : ["TEAM_ID", "KEY_ID", "PRIVATE_KEY"];
      const names = new Intl.ListFormat("en-GB").format(
        ["CLIENT_ID", ...secrets].map((name) => prefix + name),
      );
      return failed(`The provider refuses the client (${refusal}). Check ${names}.`);
    }
    if (refusal === undefined)
      return failed("The provider's token endpoint gives no answer. Check the firewall.");
    return ok(`${discovered.serverMetadata().issuer} answers. It must list the redirect URI ${redirectUri}.`);
  } catch (fault) {
    const named = issuerNamedIn(fault);
    return failed(
      named
        ? `The provider calls itself ${URL.parse(named)?.href}. Set ${prefix}ISSUER to that.`
        : `Discovery failed (${reasonOf(fault)}). ${adviceFor(fault, `${prefix}ISSUER must be the URL before /.well-known/openid-configuration.`)}`,
    );
  }
}
