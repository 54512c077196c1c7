// Requests in the shape that the OpenID Foundation's conformance suite gives them: no client library and no PKCE,
// with a state, a nonce and the client's secret in a Basic header. This is not the suite itself.
import { createPublicKey, randomUUID, verify } from "node:crypto";
import { expect } from "vitest";
import { decodeJwt } from "../support/relying-party.ts";

const withoutUnset = (fields) =>
  new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== undefined));

export function suiteClient({ origin, goTo }, { clientId, clientSecret, url }) {
  const redirect_uri = `${url}/back`;
  const basic = { authorization: `Basic ${btoa(`${clientId}:${clientSecret}`)}` };

  async function post(path, fields, headers = basic) {
    const response = await fetch(`${origin}/oidc/${path}`, {
      method: "POST",
      body: withoutUnset(fields),
      headers,
    });
    return {
      status: response.status,
      cacheControl: response.headers.get("cache-control"),
      ...(await response.json()),
    };
  }

  /** The claims of a token that one of the published keys has signed for this client. */
  async function verified(token) {
    const [header, payload, signature] = token.split(".");
    const { keys } = await (await fetch(`${origin}/oidc/jwks`)).json();
    const { kid, alg } = decodeJwt(token, 0);
    const key = createPublicKey({ format: "jwk", key: keys.find((each) => each.kid === kid) });
    const isSigned = verify(
      "sha256",
      Buffer.from(`${header}.${payload}`),
      key,
      Buffer.from(signature, "base64url"),
    );
    expect([alg, isSigned]).toEqual(["RS256", true]);
    expect(decodeJwt(token)).toMatchObject({ iss: `${origin}/oidc`, aud: clientId, iat: expect.any(Number) });
    return decodeJwt(token);
  }

  const client = {
    post,
    verified,
    request(changes) {
      const usual = { client_id: clientId, redirect_uri, response_type: "code", scope: "openid" };
      const query = withoutUnset({ ...usual, state: randomUUID(), nonce: randomUUID(), ...changes });
      return { query, path: `/oidc/auth?${query}`, ...Object.fromEntries(query) };
    },
    /** What the client's callback receives. */
    answerAt(request, location) {
      expect(location).toMatch(`${redirect_uri}?`);
      const answer = Object.fromEntries(new URL(location).searchParams);
      expect(answer).toMatchObject({ state: request.state, iss: `${origin}/oidc` });
      return answer;
    },
    async ask(browser, changes) {
      const request = client.request(changes);
      return { request, ...client.answerAt(request, await goTo(browser, request.path)) };
    },
    redeem: (code, fields, headers) =>
      post("token", { grant_type: "authorization_code", code, redirect_uri, ...fields }, headers),
    /** What most of the suite's tests do after their own request: redeem the code, and ask for userinfo. */
    async finish({ request, code }, fields, headers) {
      const tokens = await client.redeem(code, fields, headers);
      expect(tokens).toMatchObject({ status: 200, token_type: "Bearer", cacheControl: "no-store" });
      const claims = await verified(tokens.id_token);
      expect(claims.nonce).toBe(request.nonce);
      const bearer = { authorization: `Bearer ${tokens.access_token}` };
      const userInfo = await (await fetch(`${origin}/oidc/me`, { headers: bearer })).json();
      expect(userInfo.sub).toBe(claims.sub);
      return { ...tokens, claims, userInfo, bearer };
    },
    enter: async (browser, changes) => client.finish(await client.ask(browser, changes)),
  };
  return client;
}
