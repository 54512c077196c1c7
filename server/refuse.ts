import type { IncomingMessage, ServerResponse } from "node:http";
import { chooseLocale, LOCALE_COOKIE, type Locale } from "#lib/i18n/locales";
import { translator } from "#lib/i18n/translator";
import { explainRefusal } from "#lib/model/explain-refusal";
import { HTTP_STATUS, type Refusal } from "#lib/model/outcomes";
import type { Config } from "#lib/platform/config";
import { RETRY_SECONDS } from "./outage.ts";
import { cookieIn } from "./request.ts";

export const localeOf = (config: Config, request: IncomingMessage): Locale =>
  chooseLocale(cookieIn(config, request, LOCALE_COOKIE), request.headers["accept-language"] ?? null);

/** Answers without Next: JSON for the API, text for a browser. */
export function refuse(
  config: Config,
  request: IncomingMessage,
  response: ServerResponse,
  refusal: Refusal,
): void {
  const message = explainRefusal(translator(localeOf(config, request)), refusal);
  const isApi = request.url?.startsWith("/api/");
  if (refusal.outcome === "UNAVAILABLE") response.setHeader("retry-after", RETRY_SECONDS);
  response.writeHead(HTTP_STATUS[refusal.outcome], {
    "content-type": isApi ? "application/json" : "text/plain; charset=utf-8",
  });
  response.end(isApi ? JSON.stringify({ ...refusal, message }) : message);
}
