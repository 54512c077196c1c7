// With PAPER_URL set, the paper is another site and Presspass is only its sign-in.
import type { IncomingMessage, ServerResponse } from "node:http";
import { unescape } from "node:querystring";
import { DEFAULT_DESTINATION } from "#lib/model/paths";
import type { Config } from "#lib/platform/config";
import { SESSION_COOKIE } from "#lib/session/cookies";
import { NOWHERE } from "./request-line.ts";
import { cookieIn } from "./request.ts";

const SAMPLE_PAPER_PAGES = /^\/(articles|newsroom)([/.]|$)/;

/** Takes the sample paper's pages away and keeps search engines out. True if it has answered the request. */
export function answerAsSignInOnly(
  config: Config,
  request: IncomingMessage,
  response: ServerResponse,
): boolean {
  if (!config.PAPER_URL) return false;
  response.setHeader("x-robots-tag", "noindex");
  const path = unescape(request.url?.split(/[?#]/)[0] ?? "");

  if (path === "/robots.txt") {
    response
      .writeHead(200, { "content-type": "text/plain; charset=utf-8" })
      .end("User-agent: *\nDisallow: /\n");
    return true;
  }
  if (path === "/") {
    // No page is drawn and no session is read. If the cookie is dead, the account page sends its owner to sign in.
    const location = cookieIn(config, request, SESSION_COOKIE) ? DEFAULT_DESTINATION : "/sign-in";
    response.writeHead(307, { location }).end();
    return true;
  }
  if (SAMPLE_PAPER_PAGES.test(path)) request.url = NOWHERE;
  return false;
}
