import type { IncomingMessage } from "node:http";
import { defaultLocale } from "#lib/i18n/locales";
import type { Services } from "#lib/model/context";
import { signInPath } from "#lib/model/paths";
import { SESSION_COOKIE } from "#lib/session/cookies";
import { cookieIn } from "./request.ts";

/**
 * The sign-in URL, if a browser with no session asks for a subscribers' article. The page checks this too, but Next
 * draws a page twice to redirect from it, and this is every new reader's first request.
 */
export async function signInFirst(services: Services, request: IncomingMessage) {
  const { method, url = "", headers } = request;
  const { config, db, paper } = services;
  if (!paper.isArticlePath(url) || method !== "GET" || "rsc" in headers) return null;
  if (cookieIn(config, request, SESSION_COOKIE)) return null;
  // If the database fails here, the request goes on to the page, which reports the fault.
  const article = await paper.articleAt({ db, visitor: { locale: defaultLocale() } }, url).catch(() => null);
  return article?.subscribersOnly ? signInPath(url) : null;
}
