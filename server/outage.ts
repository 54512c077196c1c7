import type { IncomingMessage, ServerResponse } from "node:http";
import type { Refusal } from "#lib/model/outcomes";
import type { DatabaseWatch } from "#lib/platform/database/watch";

export const RETRY_SECONDS = "5";

const NEEDS_NO_DATABASE = /^\/(_next\/static\/|api\/metrics)/;

/** While the database is down, every answer is a 503: a page for a browser, and JSON for the API. */
export function divertDuringOutage(
  watch: DatabaseWatch,
  request: IncomingMessage,
  response: ServerResponse,
): Refusal | null {
  const { headers, url = "" } = request;
  if (NEEDS_NO_DATABASE.test(url)) return null;
  if (watch.isUp()) {
    // The database may still go down during this request. Next would then answer 500, where 503 is right.
    answer503If(response, (status) => status === 500 && !watch.isUp());
    return null;
  }
  if (url.startsWith("/api/") || headers.rsc) return { outcome: "UNAVAILABLE" };
  // A form sent by script goes on to its action, which says "try again" and keeps what was typed.
  if (!headers["next-action"]) {
    request.url = "/unavailable";
    if (request.method !== "HEAD") request.method = "GET";
  }
  answer503If(response, (status) => status === 200 || status === 500);
  return null;
}

function answer503If(response: ServerResponse, applies: (status: number) => boolean): void {
  const writeHead = response.writeHead.bind(response);
  response.writeHead = (status: number, ...rest: unknown[]) => {
    if (!applies(status)) return writeHead(status, ...(rest as []));
    return writeHead(503, { "retry-after": RETRY_SECONDS });
  };
}
