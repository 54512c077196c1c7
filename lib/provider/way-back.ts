// While a reader signs in or verifies, the authorization request waits in the `returnTo` of each page, as its own
// URL. So any instance can take it up, every tab has its own, and an ordinary request stores nothing.
import type { Context, Services } from "#lib/model/context";
import { withQuery } from "#lib/model/paths";
import type { Session } from "#lib/model/session";
import { sameSecret } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import type { Need } from "./assurance.ts";
import { findClient } from "./clients.ts";
import { demandOf, type Params } from "./demand.ts";
import { loginHintOf } from "./hints.ts";
import { storeLongRequest, withStoredParams } from "./long-requests.ts";
import { AUTHORIZE_PATH } from "./paths.ts";
import { isAppUri } from "./registration.ts";

/** Well under the limit of a `returnTo`, because this URL can be nested in another page's URL, and escaped again. */
const MAX_WAY_BACK_LENGTH = 1400;

/** What Presspass adds to the request. `asked` and `confirmed` are signed. Forging any other would gain nothing. */
export const NOTES = [
  /** When the request first came. */
  "asked",
  /** The account that an `id_token_hint` named. The hint itself is too long to carry. */
  "hinted",
  /** The reader has been to the page that sets factors up. */
  "offered",
  /** The reader has pressed "Continue" for this account. */
  "confirmed",
  /** The reader has turned back, so the client gets a refusal. */
  "declined",
] as const;

const signedTime = ({ keys }: Services, at: number, purpose: string, facts: unknown[]) =>
  `${at}.${keys.hash(purpose, at, JSON.stringify(facts)).slice(0, 22)}`;

const stamp = (services: Services, { client_id, code_challenge, state, nonce }: Params, at: number) =>
  signedTime(services, at, "asked", [client_id, code_challenge, state, nonce]);

/** When this request first came: now, unless it carries a stamp of ours. */
export function askedAt(services: Services, params: Params): number {
  const { asked } = params;
  const at = Number.parseInt(asked ?? "");
  return asked && sameSecret(asked, stamp(services, params, at)) ? at : services.now();
}

const confirmation = (services: Services, session: Session, params: Params, at: number) => {
  const { client_id, redirect_uri, code_challenge, state, nonce } = params;
  const facts = [session.id, client_id, redirect_uri, code_challenge, state, nonce];
  return signedTime(services, at, "confirmed", facts);
};

/** Whether this session's holder has lately pressed "Continue" for this very request. */
export function isConfirmed(services: Services, session: Session, params: Params): boolean {
  const { confirmed = "" } = params;
  const at = Number.parseInt(confirmed);
  const isRecent = services.now() - at < services.config.MFA_PARTIAL_SESSION_SECONDS * SECOND;
  return isRecent && sameSecret(confirmed, confirmation(services, session, params, at));
}

/** The URL at which the request carries on. Null if it is a long one that cannot be stored just now. */
export async function wayBack(ctx: Context, params: Params): Promise<string | null> {
  const asked = stamp(ctx, params, askedAt(ctx, params));
  const carried = { ...params, id_token_hint: undefined, login_hint: loginHintOf(params), asked };
  const path = withQuery(AUTHORIZE_PATH, carried);
  return path.length <= MAX_WAY_BACK_LENGTH ? path : storeLongRequest(ctx, carried);
}

export const declining = (path: string) => withQuery(path, { declined: "1" });

export interface WaitingSite {
  name: string;
  /** The level or kind of factor that it asks for first. */
  need: Need;
  /** What it requires of an account, if anything. */
  entitlement: string | null;
  /** The e-mail address that it expects the reader to have. */
  loginHint?: string;
  /** Its answer goes to a scheme of its own, which any app on the device could have claimed. */
  isApp: boolean;
  declineTo: string;
  /** Its front page. An app has none, so for an app this is `declineTo`. */
  homeUrl: string;
}

export const waitsForSite = (returnTo: string) => returnTo.startsWith(`${AUTHORIZE_PATH}?`);

async function paramsIn(services: Services, returnTo: string): Promise<Params> {
  if (!waitsForSite(returnTo)) return {};
  return withStoredParams(services, new URL(returnTo, services.config.APP_URL).searchParams);
}

/** The site whose request waits in this `returnTo`, if one does. */
export async function askingSite(services: Services, returnTo = ""): Promise<WaitingSite | null> {
  const params = await paramsIn(services, returnTo);
  const client = await findClient(services, params.client_id);
  if (!client) return null;
  const { name, entitlement } = client;
  const need = demandOf(client, params)?.options[0]?.need ?? "none";
  const declineTo = declining(returnTo);
  // Only a registered URI is believed, since anyone can write a `returnTo`.
  const callback = client.redirectUris.find((uri) => uri === params.redirect_uri);
  const homeUrl = callback?.startsWith("http") ? new URL("/", callback).href : declineTo;
  const isApp = isAppUri(params.redirect_uri ?? "");
  return { name, need, entitlement, isApp, loginHint: loginHintOf(params), declineTo, homeUrl };
}

/** Where a press on "Continue" leads. Only a form of ours may call this, because another app can open any URL. */
export async function confirming(services: Services, session: Session, returnTo: string): Promise<string> {
  const params = await paramsIn(services, returnTo);
  if (!params.client_id) return returnTo;
  return withQuery(returnTo, { confirmed: confirmation(services, session, params, services.now()) });
}
