import { createHash } from "node:crypto";
import { randomToken } from "#lib/platform/keys";
import { send } from "./load.ts";

/** Nothing is ever sent here: the benchmark reads the redirect instead of following it. */
export const REDIRECT_URI = "https://client.invalid/back";

interface Registration {
  clientId: string;
  clientSecret: string;
  authorizationUrl: string;
  tokenUrl: string;
  scope: string;
}

export type OtherSite = ReturnType<typeof otherSite>;

/** Another of the paper's sites, as a client of any OpenID Connect provider. */
export function otherSite({ clientId, clientSecret, authorizationUrl, tokenUrl, scope }: Registration) {
  const headers = {
    authorization: `Basic ${btoa(`${clientId}:${clientSecret}`)}`,
    "content-type": "application/x-www-form-urlencoded",
  };

  /** Returns the new refresh token. */
  async function askForTokens(grant: Record<string, string>): Promise<string> {
    const { text } = await send({
      url: tokenUrl,
      headers,
      body: String(new URLSearchParams(grant)),
      isRight: ({ text }) => text.includes('"id_token"') && text.includes('"refresh_token"'),
    });
    return JSON.parse(text).refresh_token;
  }

  /** Where to send the browser, and what to do with the URL that it comes back to. */
  function beginSignIn(more: Record<string, string> = {}) {
    const verifier = randomToken();
    const request = new URLSearchParams({
      client_id: clientId,
      redirect_uri: REDIRECT_URI,
      response_type: "code",
      scope,
      state: randomToken(),
      code_challenge: createHash("sha256").update(verifier).digest("base64url"),
      code_challenge_method: "S256",
      ...more,
    });
    const finish = (backAt: string) =>
      askForTokens({
        grant_type: "authorization_code",
        code: new URL(backAt).searchParams.get("code") ?? "",
        code_verifier: verifier,
        redirect_uri: REDIRECT_URI,
      });
    return { url: `${authorizationUrl}?${request}`, finish };
  }

  return {
    beginSignIn,
    /** A signed-in browser passes in: its request for a code, then the site's for tokens. */
    async enter(browserHeaders: Record<string, string>): Promise<string> {
      const { url, finish } = beginSignIn();
      const { location = "" } = await send({
        url,
        headers: { ...browserHeaders, accept: "text/html" },
        isRight: (answer) => answer.location?.startsWith(`${REDIRECT_URI}?code=`) ?? false,
      });
      return finish(location);
    },
    refresh: (refresh_token: string) => askForTokens({ grant_type: "refresh_token", refresh_token }),
  };
}
