import { sealData, unsealData } from "iron-session";
import QuickLRU from "quick-lru";
import type { Context } from "#lib/model/context";
import type { Session } from "#lib/model/session";
import { randomToken } from "#lib/platform/keys";

export const SESSION_COOKIE = "session";
const DEVICE_COOKIE = "device";
const TRUST_COOKIE = "trust";

/** The longest life that browsers allow a cookie. */
export const LONG_LIVED_SECONDS = 400 * 86_400;
/** The cookie outlives its partial session, so that the reader can be told why they must start again. */
export const PARTIAL_COOKIE_SECONDS = 86_400;
/** How many accounts one browser can be trusted for. */
const TRUST_TOKENS = 5;

export interface SessionCookie {
  id: string;
  token: string;
  /** Never trusted: the state in the session's row decides. */
  state: Session["state"];
}

function sealOptions({ keys }: Context) {
  // iron uses bytes as the key directly. It would stretch a string first, which doubles the cost.
  const key = new Uint8Array(Buffer.from(keys.hash("cookie-password"), "base64url"));
  // The seal has no expiry of its own. The row has one, which follows the injected clock.
  return { password: { 1: key as unknown as string }, ttl: 0 };
}

export const hashToken = ({ keys }: Context, token: string) => keys.hash("token", token);

// Unsealing is slow, and a browser sends the same cookie again and again.
// We cache only the seal's contents. The session's row still decides whether the token is valid.
const unsealed = new QuickLRU<string, SessionCookie>({ maxSize: 5000 });

export async function readSessionCookie(ctx: Context): Promise<SessionCookie | null> {
  const sealed = ctx.cookies.get(SESSION_COOKIE);
  if (!sealed) return null;
  const name = ctx.keys.hash("seal", sealed);
  const known = unsealed.get(name);
  if (known) return known;
  const { id, token, state } = await unsealData<Partial<SessionCookie>>(sealed, sealOptions(ctx));
  if (!id || !token || !state) return null;
  unsealed.set(name, { id, token, state });
  return { id, token, state };
}

export async function writeSessionCookie(
  ctx: Context,
  cookie: SessionCookie,
  seconds: number,
): Promise<void> {
  const sealed = await sealData(cookie, sealOptions(ctx));
  unsealed.set(ctx.keys.hash("seal", sealed), cookie);
  ctx.cookies.set(SESSION_COOKIE, sealed, seconds);
}

export function clearSessionCookie({ cookies }: Context): void {
  cookies.delete(SESSION_COOKIE);
}

/** The random secret in this cookie, or null if the browser has none. */
export const readBrowserSecret = ({ cookies }: Context, cookie: string): string | null =>
  cookies.get(cookie)?.match(/^[\w-]{43}$/)?.[0] ?? null;

/** Renews the cookie and returns its secret. A browser that has no secret is given a new one. */
export function keepBrowserSecret(ctx: Context, cookie: string, seconds = PARTIAL_COOKIE_SECONDS): string {
  const secret = readBrowserSecret(ctx, cookie) ?? randomToken();
  ctx.cookies.set(cookie, secret, seconds);
  return secret;
}

/** Identifies this browser, and grants nothing. It is empty until the browser's first sign-in. */
export function deviceToken({ cookies }: Context): string {
  return cookies.get(DEVICE_COOKIE) ?? "";
}

export const keepDeviceCookie = (ctx: Context) => keepBrowserSecret(ctx, DEVICE_COOKIE, LONG_LIVED_SECONDS);

export function trustTokens({ cookies }: Context): string[] {
  const tokens = cookies.get(TRUST_COOKIE)?.match(/[\w-]{43}/g) ?? [];
  return tokens.slice(0, TRUST_TOKENS);
}

export function addTrustToken(ctx: Context, token: string): void {
  const tokens = [token, ...trustTokens(ctx)].slice(0, TRUST_TOKENS);
  ctx.cookies.set(TRUST_COOKIE, tokens.join("."), ctx.config.MFA_TRUST_SECONDS);
}

export function deviceOf(ctx: Context, accountId: string): string {
  return ctx.keys.hash("device", accountId, deviceToken(ctx)).slice(0, 22);
}
