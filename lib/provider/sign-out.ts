import type { Services } from "#lib/model/context";
import { findClient } from "./clients.ts";
import type { Params } from "./demand.ts";
import { allowsUri } from "./registration.ts";

/** The site that asks for a sign-out, and where it wants the reader afterwards: a registered URI, or none. */
export async function signOutRequest(services: Services, { client: id, to = "", state }: Params) {
  const client = await findClient(services, id);
  if (!client || !allowsUri(client, "postLogoutUris", to)) return { name: client?.name };
  const url = new URL(to);
  if (state) url.searchParams.set("state", state);
  return { name: client.name, goTo: url.href };
}
