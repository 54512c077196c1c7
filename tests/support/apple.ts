import { generateKeyPairSync, randomUUID, sign, verify } from "node:crypto";
import { createServer } from "node:http";

const CLIENT = { id: "com.example.news", teamId: "TEAM123456", keyId: "KEY1234567" };
const SIX_MONTHS = 15_777_000;

const encode = (part) => Buffer.from(JSON.stringify(part)).toString("base64url");
const decode = (part) => JSON.parse(Buffer.from(part, "base64url").toString());
const escape = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const page = (body) => `<!doctype html><html lang="en"><title>Apple Account</title>${body}`;

/**
 * Sign in with Apple on loopback, as Apple documents it: the answer is a form that its page posts, the client
 * secret is a JWT, the name comes only the first time, `email_verified` is a string, and there is no userinfo.
 */
export async function startApple() {
  const clientKey = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const signingKey = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const [people, codes, seen] = [new Map(), new Map(), new Set()];

  function isClient(form) {
    const [header = "", claims = "", signature = ""] = (form.get("client_secret") ?? "").split(".");
    const key = { key: clientKey.publicKey, dsaEncoding: "ieee-p1363" };
    if (!verify("sha256", Buffer.from(`${header}.${claims}`), key, Buffer.from(signature, "base64url")))
      return false;
    const [{ alg, kid }, { iss, sub, aud, iat, exp }] = [decode(header), decode(claims)];
    const now = Date.now() / 1000;
    const said = [alg, kid, iss, sub, aud, form.get("client_id")].join();
    const expected = ["ES256", CLIENT.keyId, CLIENT.teamId, CLIENT.id, url, CLIENT.id].join();
    return said === expected && iat <= now && now < exp && exp - now <= SIX_MONTHS;
  }

  function redeem(form) {
    if (!isClient(form)) return [400, { error: "invalid_client" }];
    const { person, asked } = codes.get(form.get("code")) ?? {};
    codes.delete(form.get("code"));
    if (!person || asked.get("redirect_uri") !== form.get("redirect_uri"))
      return [400, { error: "invalid_grant" }];
    const iat = Math.floor(Date.now() / 1000);
    const about = { sub: person.sub, email: person.email, email_verified: "true", auth_time: iat };
    const claims = { iss: url, aud: CLIENT.id, iat, exp: iat + 600, nonce: asked.get("nonce"), ...about };
    const signed = `${encode({ alg: "RS256", kid: "1" })}.${encode(claims)}`;
    const id_token = `${signed}.${sign("sha256", Buffer.from(signed), signingKey.privateKey).toString("base64url")}`;
    return [200, { access_token: randomUUID(), token_type: "Bearer", expires_in: 3600, id_token }];
  }

  /** The fields that Apple's page posts back when this person, or nobody, signs in at this URL. */
  function answer(start, person) {
    const { search, searchParams: asked } = new URL(start, url);
    const isSound = asked.get("response_mode") === "form_post" && asked.get("client_id") === CLIENT.id;
    if (!isSound || !/[?&]scope=(openid|name|email|%20)+(&|$)/.test(search))
      throw new Error("invalid_request");
    const state = asked.get("state");
    if (!person) return new URLSearchParams({ state, error: "user_cancelled_authorize" });
    const fields = new URLSearchParams({ state, code: randomUUID() });
    codes.set(fields.get("code"), { person, asked });
    if (!seen.has(person.sub)) fields.set("user", JSON.stringify({ name: person.name, email: person.email }));
    seen.add(person.sub);
    return fields;
  }

  const server = createServer(async (request, response) => {
    const form = new URLSearchParams(Buffer.concat(await request.toArray()).toString());
    const { pathname, searchParams } = new URL(request.url, url);
    const json = (status, body) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    if (pathname === "/auth/token") return json(...redeem(form));
    if (pathname === "/auth/keys")
      return json(200, {
        keys: [{ ...signingKey.publicKey.export({ format: "jwk" }), kid: "1", alg: "RS256" }],
      });
    if (pathname === "/.well-known/openid-configuration") {
      return json(200, {
        issuer: url,
        authorization_endpoint: `${url}/auth/authorize`,
        token_endpoint: `${url}/auth/token`,
        jwks_uri: `${url}/auth/keys`,
        id_token_signing_alg_values_supported: ["RS256"],
        token_endpoint_auth_methods_supported: ["client_secret_post"],
      });
    }
    response.setHeader("content-type", "text/html; charset=utf-8");
    if (request.method === "GET")
      return response.end(
        page(`<form method="post"><label>User <input name="user"></label><button>Log in</button></form>`),
      );
    const inputs = [...answer(request.url, people.get(form.get("user")))].map(
      ([name, value]) => `<input type="hidden" name="${name}" value="${escape(value)}">`,
    );
    const action = escape(searchParams.get("redirect_uri"));
    response.end(
      page(`<form method="post" action="${action}">${inputs.join("")}<button>Continue</button></form>`),
    );
  });
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  const url = `http://127.0.0.1:${server.address().port}`;

  return {
    url,
    answer,
    env: {
      OIDC_APPLE_ISSUER: url,
      OIDC_APPLE_CLIENT_ID: CLIENT.id,
      OIDC_APPLE_TEAM_ID: CLIENT.teamId,
      OIDC_APPLE_KEY_ID: CLIENT.keyId,
      OIDC_APPLE_PRIVATE_KEY: clientKey.privateKey.export({ format: "pem", type: "pkcs8" }),
    },
    /** Adds someone who hides their address, unless `email` gives one. */
    person(details = {}) {
      const sub = randomUUID();
      people.set(sub, { sub, email: `${sub}@privaterelay.appleid.com`, ...details });
      return people.get(sub);
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
