// How the site learns that a browser blocks cookies, with or without JavaScript. A page sets a probe cookie for a
// visitor who has no cookies. If a form then arrives with no cookie, the browser blocks them. Both the server entry
// and Next's bundle load this file.
import { cookieName } from "./handover.ts";

const PROBE_COOKIE = "probe";

/** It holds nothing about the visitor, and ends with the browser's session. */
export function probeCookie(appUrl: string): string {
  const secure = appUrl.startsWith("https:") ? "; Secure" : "";
  return `${cookieName(appUrl, PROBE_COOKIE)}=1; Path=/; HttpOnly; SameSite=Lax${secure}`;
}

/** True for a form that a browser sent from one of our pages with no cookie. Programs do not send these headers. */
export function blocksCookies(headers: Pick<Headers, "has" | "get">): boolean {
  const asksForPage = headers.has("next-action") || Boolean(headers.get("accept")?.includes("text/html"));
  return !headers.has("cookie") && asksForPage && (headers.has("sec-fetch-site") || headers.has("referer"));
}
