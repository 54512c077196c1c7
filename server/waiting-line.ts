import type { IncomingMessage, RequestListener } from "node:http";
import { SECOND } from "#lib/platform/time";

/**
 * How much of one turn of the event loop a request takes up. If we began requests any faster, they would wait at the
 * database's pool, where we cannot see them. Each turn would also last so long that even a refusal would be slow.
 */
const SHARE_OF_TURN = { api: 1 / 8, page: 1 / 2 };
const DRAWS_NO_PAGE = /^\/(api|oidc)\//;
/** A line shorter than this does not count as overload, even if one slow moment has made it wait long. */
const SHORT_LINE = 40;
const MOST_WAIT_MS = { arrival: 0.4 * SECOND, underWay: 5 * SECOND };
/** These never wait. A balancer that took a busy instance out would only make the others busier. */
const NEVER_WAITS = /^\/api\/(health|metrics)(\?|$)/;

interface Line {
  /** The site's own origin. */
  origin: string;
  serve: RequestListener;
  turnAway: RequestListener;
  now?: () => number;
}

/**
 * Requests wait here before Next begins them, so the length of the wait shows how far behind the server is. Readers
 * who are just arriving are turned away first, so that the work already done for those who are signing in is not lost.
 */
export function waitingLine({
  origin,
  serve,
  turnAway,
  now = () => performance.now(),
}: Line): RequestListener {
  const line: { since: number; share: number; begin(): void }[] = [];

  function advance(): void {
    let taken = 0;
    const last = line.findIndex(({ share }) => (taken += share) >= 1);
    const next = line.splice(0, last < 0 ? line.length : last + 1);
    if (line.length > 0) setImmediate(advance);
    for (const { begin } of next) begin();
  }

  return (request, response) => {
    if (NEVER_WAITS.test(request.url ?? "")) return serve(request, response);
    const since = now();
    const wait = line.length < SHORT_LINE ? 0 : since - (line[0]?.since ?? since);
    if (wait > MOST_WAIT_MS[isArrival(request, origin) ? "arrival" : "underWay"])
      return turnAway(request, response);
    const begin = () => void (response.destroyed || serve(request, response));
    const share = SHARE_OF_TURN[DRAWS_NO_PAGE.test(request.url ?? "") ? "api" : "page"];
    if (line.push({ since, share, begin }) === 1) setImmediate(advance);
  };
}

/** A request for a page that does not come from another page of this site. */
function isArrival({ method, headers }: IncomingMessage, origin: string): boolean {
  return (
    method === "GET" &&
    Boolean(headers.accept?.includes("text/html")) &&
    !headers.referer?.startsWith(`${origin}/`)
  );
}
