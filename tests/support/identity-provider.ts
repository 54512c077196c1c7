import { generateKeyPairSync, randomUUID } from "node:crypto";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const CLIENT = { client_id: "12-ab.apps.example", client_secret: "a secret: with spaces & signs" };

const LOGIN_PAGE = `<!doctype html><html lang="en"><title>Staff login</title><h1>Staff login</h1>
  <form method="post"><label>User <input name="user"></label>
  <button>Log in</button> <button name="refuse" value="1">Refuse</button></form>`;

/**
 * A real OpenID provider on loopback, with a login page of our own that takes a subject for an answer.
 * Call `register` once the site's address is known. With an `id`, it is one of OIDC_PROVIDERS.
 * Set `mode` to "down" or "hang" for an outage.
 */
export async function startIdentityProvider({ id = "", name = "Newsroom ID" } = {}) {
  const prefix = id ? `OIDC_${id.toUpperCase()}_` : "OIDC_";
  const people = new Map();
  let serve;
  const server = createServer((request, response) => {
    if (provider.mode === "down") return response.writeHead(503).end();
    // Google takes the two halves of HTTP Basic as they stand.
    const basic = atob(request.headers.authorization?.match(/^Basic (.+)/)?.[1] ?? "");
    const refuse = (status, error) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify({ error }));
    if (provider.undoesNoEscapes && basic.includes("%")) return refuse(401, "invalid_client");
    if (provider.tokenRefusal && request.url === "/token") return refuse(...provider.tokenRefusal);
    if (provider.mode === "up") serve(request, response);
  });
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  const url = `http://127.0.0.1:${server.address().port}`;

  const provider = {
    url,
    mode: "up",
    undoesNoEscapes: false,
    /** The status and error code with which to answer every request for a token. */
    tokenRefusal: null,
    env: {
      [`${prefix}ISSUER`]: url,
      [`${prefix}CLIENT_ID`]: CLIENT.client_id,
      [`${prefix}CLIENT_SECRET`]: CLIENT.client_secret,
      [`${prefix}NAME`]: name,
    },
    /** Adds someone, and returns their claims, which a test may go on to change. */
    person(claims = {}) {
      const person = {
        sub: randomUUID(),
        email: `${randomUUID()}@example.com`,
        email_verified: true,
        ...(id === "google" && { hd: "example.com" }),
        ...claims,
      };
      people.set(person.sub, person);
      return person;
    },
    register(
      siteUrl,
      {
        authMethod = "client_secret_basic",
        listed = [authMethod],
        claimsInIdToken = false,
        secret = CLIENT.client_secret,
        dated = true,
        issuer = url,
      } = {},
    ) {
      const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
      const redirect_uris = [`${siteUrl}/sign-in/sso/callback${id && `/${id}`}`];
      const oidc = new Provider(issuer, {
        clients: [
          { ...CLIENT, client_secret: secret, redirect_uris, token_endpoint_auth_method: authMethod },
        ],
        clientAuthMethods: listed,
        jwks: { keys: [privateKey.export({ format: "jwk" })] },
        cookies: { keys: [randomUUID()] },
        pkce: { required: () => true },
        claims: { email: ["email", "email_verified", "xms_edov", "hd", "role"], profile: ["name"] },
        conformIdTokenClaims: !claimsInIdToken,
        features: { devInteractions: { enabled: false } },
        ttl: { AccessToken: 60, Grant: 600, IdToken: 60, Interaction: 600, Session: 600 },
        findAccount: (_ctx, accountId) => ({ accountId, claims: () => people.get(accountId) }),
      });
      const callback = oidc.callback();
      serve = (request, response) => {
        if (request.url.startsWith("/interaction/")) return interact(oidc, request, response);
        // Google ignores both, and so sends no auth_time.
        if (!dated) request.url = request.url.replace(/&(max_age|prompt)=\w+/g, "");
        request.url = request.url.replace(/^\/tenant/, "");
        return callback(request, response);
      };
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
  return provider;
}

async function interact(oidc, request, response) {
  if (request.method === "GET") return response.setHeader("content-type", "text/html").end(LOGIN_PAGE);
  const form = new URLSearchParams(Buffer.concat(await request.toArray()).toString());
  if (form.has("refuse")) return oidc.interactionFinished(request, response, { error: "access_denied" });
  const accountId = form.get("user");
  const grant = new oidc.Grant({ accountId, clientId: CLIENT.client_id });
  grant.addOIDCScope("openid email profile");
  await oidc.interactionFinished(request, response, {
    login: { accountId, ts: Math.floor(Date.now() / 1000) - Number(form.get("secondsAgo")) },
    consent: { grantId: await grant.save() },
  });
}

/** Does at the provider what a browser would, and returns the query that it is sent back to the site with. */
export async function visitProvider(start, form) {
  const cookies = new Map();
  let url = new URL(start);
  while (url.origin === new URL(start).origin) {
    const login = url.pathname.startsWith("/interaction/") && {
      method: "POST",
      body: new URLSearchParams(form),
    };
    const headers = { cookie: [...cookies.values()].join("; ") };
    const response = await fetch(url, { redirect: "manual", headers, ...login });
    const body = await response.text();
    if (!response.headers.has("location")) throw new Error(`The provider stopped the sign-in: ${body}`);
    for (const cookie of response.headers.getSetCookie())
      cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
    url = new URL(response.headers.get("location"), url);
  }
  return url.searchParams;
}
