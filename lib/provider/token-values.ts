// Each use of a refresh token replaces it. The tokens that follow from one authorization code form a chain, and
// only the newest has a row. Every later token begins with the first one: `FIRST~NUMBER~SIGNATURE`. So a spent
// token still leads to its chain, however many times a thief has refreshed since.
import type { Services } from "#lib/model/context";
import { sameSecret } from "#lib/platform/keys";

export const TOKEN_KINDS = ["AuthorizationCode", "AccessToken", "RefreshToken"] as const;
export type TokenKind = (typeof TOKEN_KINDS)[number];

/** What the library stores with a token. It has more fields, which only the library reads. */
export interface TokenPayload {
  kind: TokenKind;
  grantId: string;
}

export const hashOf = ({ keys }: Services, kind: TokenKind, value: string) =>
  keys.hash("client-token", kind, value);

const nthOfChain = ({ keys }: Services, first: string, place: number) =>
  place === 0 ? first : `${first}~${place}~${keys.hash("refresh-token", first, place)}`;

function parse(value: string) {
  const [first = "", place = "0"] = value.split("~", 2);
  return { first, place: Number(place) };
}

/** The same for whoever asks, so that two tabs which refresh at once end up with the same token. */
export function nextRefreshToken(services: Services, value: string): string {
  const { first, place } = parse(value);
  return nthOfChain(services, first, place + 1);
}

/** False for a value that only begins like a token of a chain. */
export function wasIssued(services: Services, value: string): boolean {
  const { first, place } = parse(value);
  return sameSecret(value, nthOfChain(services, first, place));
}

export const chainOf = (services: Services, value: string) =>
  hashOf(services, "RefreshToken", parse(value).first);

/** Where the row of a token may be, when its kind is not known. */
export const hashesOf = (services: Services, value: string) => ({
  code: hashOf(services, "AuthorizationCode", value),
  access: hashOf(services, "AccessToken", value),
  refresh: hashOf(services, "RefreshToken", value),
  chain: chainOf(services, value),
});
