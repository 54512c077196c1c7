import type { IncomingMessage } from "node:http";
import { defaultLocale } from "#lib/i18n/locales";
import type { Services } from "#lib/model/context";
import { signInPath } from "#lib/model/paths";
import { SESSION_COOKIE } from "#lib/session/cookies";
import { cookieIn } from "./request.ts";

/**
 * Where a browser with no session goes from a subscribers' article. The page would say the same, and still
 * guards itself, but Next renders twice over to redirect and this is every new reader's first request.
 */
export async function signInFirst(services: Services, request: IncomingMessage) {
  const { method, url = "", headers } = request;
  const { config, db, paper } = services;
  if (!paper.isArticlePath(url) || method !== "GET" || "rsc" in headers) return null;
  if (cookieIn(config, request, SESSION_COOKIE)) return null;
  // A fault is the page's to meet and report.
  const article = await paper.articleAt({ db, visitor: { locale: defaultLocale() } }, url).catch(() => null);
  return article?.subscribersOnly ? signInPath(url) : null;
}
