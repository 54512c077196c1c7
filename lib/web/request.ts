import { cookies, headers } from "next/headers";
import { cache } from "react";
import type { Context } from "#lib/model/context";
import { safePath } from "#lib/model/paths";
import { currentVisit } from "#lib/session/load";
import { contextFor } from "./context.ts";
import { HEADER } from "./handover.ts";

/** The context of the request that is being served. */
export const requestContext = cache(async (): Promise<Context> => {
  const [header, store] = await Promise.all([headers(), cookies()]);
  return contextFor(header, { get: (name) => store.get(name)?.value, set: (cookie) => store.set(cookie) });
});

/** Read once per render, however many components ask. */
export const requestVisit = cache(async () => currentVisit(await requestContext()));

export async function requestPath(): Promise<string> {
  return (await headers()).get(HEADER.path) ?? "/";
}

/** The `returnTo` of the page's URL, made safe. */
export async function requestedDestination(): Promise<string> {
  return safePath(new URLSearchParams((await requestPath()).split("?")[1]).get("returnTo"));
}

export type SearchParams = Promise<Record<string, string | string[] | undefined>>;

/** One value per name, with nothing in it that PostgreSQL cannot store. */
export async function readQuery(searchParams: SearchParams): Promise<Record<string, string | undefined>> {
  const entries = Object.entries(await searchParams);
  return Object.fromEntries(entries.map(([name, value]) => [name, [value].flat()[0]?.replaceAll("\0", "")]));
}
