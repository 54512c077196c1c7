import type { IncomingMessage } from "node:http";
import { parseCookie } from "cookie";
import type { Config } from "#lib/platform/config";
import { cookieName } from "#lib/web/handover";

export const isGetOrHead = ({ method }: IncomingMessage) => method === "GET" || method === "HEAD";

/** The value of one of the site's own cookies. */
export const cookieIn = ({ APP_URL }: Config, { headers }: IncomingMessage, name: string) =>
  parseCookie(headers.cookie ?? "")[cookieName(APP_URL, name)];
