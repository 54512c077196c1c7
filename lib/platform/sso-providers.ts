import { createPrivateKey, type KeyObject } from "node:crypto";
import { refuseSetting } from "./operator-error.ts";

/** Apple gives no client secret. It gives this key, with which the site signs one. */
export interface AppleKey {
  teamId: string;
  keyId: string;
  privateKey: KeyObject;
}

/** An OpenID Connect provider that people can sign in through. */
export interface SsoProvider {
  /** Its name in OIDC_PROVIDERS. Empty for the provider that OIDC_ISSUER sets. */
  id: string;
  /** What the names of its settings begin with, such as "OIDC_GOOGLE_". */
  prefix: string;
  /** What its button calls it. */
  name: string;
  issuer: string;
  clientId: string;
  secret: string | AppleKey;
  scope: string;
  /** Each provider has its own, so that none can pass off its answer as another's. */
  callbackPath: string;
  /** The answer comes as a form that the provider's page posts, and not as a redirect. */
  answersByPost: boolean;
  /** Google has a `prompt` of its own, and does not stand behind every e-mail address that it calls verified. */
  isGoogle: boolean;
}

const GOOGLE_ISSUER = "https://accounts.google.com";

export const isGmail = (email: string) => /@(gmail|googlemail)\.com$/.test(email);

const PRESETS = new Map([
  ["google", { name: "Google", issuer: GOOGLE_ISSUER, scope: "openid email profile" }],
  ["apple", { name: "Apple", issuer: "https://appleid.apple.com", scope: "openid email name" }],
]);

const withoutSlash = (issuer: string) => issuer.replace(/\/+$/, "");

/** Some issuers end in a slash and some do not, and operators copy them either way. */
export const isSameIssuer = (a: string, b: string) => withoutSlash(a) === withoutSlash(b);

type Environment = Record<string, string | undefined>;

/** In the order of their buttons: those of OIDC_PROVIDERS, then the one of OIDC_ISSUER. */
export function readSsoProviders(env: Environment, ids: string[], needsHttps: boolean): SsoProvider[] {
  const providers = [...new Set(ids), ...(env.OIDC_ISSUER ? [""] : [])].map((id) => readProvider(env, id));
  for (const provider of providers) {
    const { prefix, issuer } = provider;
    if (needsHttps && !issuer.startsWith("https:"))
      refuseSetting(`${prefix}ISSUER must use https in production mode`);
    // An identity is stored under its issuer, so two such providers would share their links.
    const first = providers.find((each) => isSameIssuer(each.issuer, issuer));
    if (first !== provider) refuseSetting(`${prefix}ISSUER must differ from ${first?.prefix}ISSUER`);
  }
  return providers;
}

function readProvider(env: Environment, id: string): SsoProvider {
  const prefix = id ? `OIDC_${id.toUpperCase()}_` : "OIDC_";
  const required = (name: string, fallback?: string) =>
    env[prefix + name] ?? fallback ?? refuseSetting(`${prefix}${name} must be set too`);
  const preset = PRESETS.get(id);
  const issuer = required("ISSUER", preset?.issuer);
  const url = /^https?:/.test(issuer) ? URL.parse(issuer) : null;
  if (!url) refuseSetting(`${prefix}ISSUER must be a URL such as https://id.example.com`);
  const isApple = id === "apple";
  return {
    id,
    prefix,
    name: required("NAME", preset?.name ?? url.hostname),
    issuer,
    clientId: required("CLIENT_ID"),
    secret: isApple
      ? {
          teamId: required("TEAM_ID"),
          keyId: required("KEY_ID"),
          privateKey: readKey(required("PRIVATE_KEY")),
        }
      : required("CLIENT_SECRET"),
    scope: preset?.scope ?? "openid email",
    callbackPath: `/sign-in/sso/callback${id && `/${id}`}`,
    answersByPost: isApple,
    isGoogle: id === "google" || isSameIssuer(issuer, GOOGLE_ISSUER),
  };
}

/** Takes the text of a .p8 file, whatever an environment file has done to its line breaks. */
function readKey(text: string): KeyObject {
  const body = Buffer.from(text.replace(/-----[A-Z ]+-----|\\n|\s/g, ""), "base64");
  try {
    const key = createPrivateKey({ key: body, format: "der", type: "pkcs8" });
    if (key.asymmetricKeyDetails?.namedCurve === "prime256v1") return key;
  } catch {
    // A text that is no key at all gets the same advice as a key of the wrong kind.
  }
  refuseSetting("OIDC_APPLE_PRIVATE_KEY must be the contents of the .p8 file that Apple gave you");
}
