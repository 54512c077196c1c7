// What Sign in with Apple does differently from other OpenID Connect providers.
import { sign } from "node:crypto";
import { z } from "zod";
import type { AppleKey, SsoProvider } from "#lib/platform/sso-providers";
import { SECOND } from "#lib/platform/time";

const SECRET_LIFE_SECONDS = 300;
/** Our clock may be a little ahead of Apple's, which would refuse a secret from the future. */
const CLOCK_SLACK_SECONDS = 60;

const encode = (part: object) => Buffer.from(JSON.stringify(part)).toString("base64url");

/** The client secret is a JWT. A new one is signed for each request, so none ever has to be renewed by hand. */
export function signClientSecret({ clientId, issuer }: SsoProvider, key: AppleKey): string {
  // Apple judges it by the real time, so this is not the clock that tests pass in.
  const now = Math.floor(Date.now() / SECOND);
  const life = { iat: now - CLOCK_SLACK_SECONDS, exp: now + SECRET_LIFE_SECONDS };
  const claims = { iss: key.teamId, sub: clientId, aud: issuer, ...life };
  const signed = `${encode({ alg: "ES256", kid: key.keyId })}.${encode(claims)}`;
  const signature = sign("sha256", Buffer.from(signed), { key: key.privateKey, dsaEncoding: "ieee-p1363" });
  return `${signed}.${signature.toString("base64url")}`;
}

const user = z.object({
  name: z.object({ firstName: z.string().nullish(), lastName: z.string().nullish() }),
});

/**
 * Apple gives the name only the first time, in the posted field `user`, and never in a token.
 * That field is not signed, so the e-mail address in it is ignored.
 */
export function nameInPostedUser(field: string | null): string | null {
  try {
    const { firstName, lastName } = user.parse(JSON.parse(field ?? "")).name;
    return [firstName, lastName].filter(Boolean).join(" ") || null;
  } catch {
    return null;
  }
}
