import type { Services } from "#lib/model/context";
import { findClient } from "./clients.ts";
import { AUTHORIZE_PATH } from "./paths.ts";
import { declining } from "./way-back.ts";

export const waitsForSite = (returnTo: string) => returnTo.startsWith(`${AUTHORIZE_PATH}?`);

/** The front page of the site whose request waits in this `returnTo`, if one does. */
export async function homeOfAskingSite(services: Services, returnTo: string): Promise<string | null> {
  if (!waitsForSite(returnTo)) return null;
  const params = new URL(returnTo, services.config.APP_URL).searchParams;
  const client = await findClient(services, params.get("client_id"));
  if (!client) return null;
  // Only a registered URI is believed, since anyone can write a `returnTo`.
  const registered = client.redirectUris.find((uri) => uri === params.get("redirect_uri"));
  // An app has no front page. Declining its request is the only way back to it.
  return registered?.startsWith("http") ? new URL("/", registered).href : declining(returnTo);
}
