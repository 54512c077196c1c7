import type { IncomingMessage, RequestListener } from "node:http";
import { SECOND } from "#lib/platform/time";

/**
 * How much of one turn of the event loop a request takes up. Begun any faster, requests would pile up unseen
 * at the database's pool, and a turn would last too long for a refusal to be quick.
 */
const SHARE_OF_TURN = { api: 1 / 8, page: 1 / 2 };
const DRAWS_NO_PAGE = /^\/(api|oidc)\//;
/** A shorter line is no overload, however long one slow moment has held it up. */
const SHORT_LINE = 40;
const MOST_WAIT_MS = { arrival: 0.4 * SECOND, underWay: 5 * SECOND };
/** A balancer that took busy instances out would only make the rest busier. */
const NEVER_WAITS = /^\/api\/(health|metrics)(\?|$)/;

interface Line {
  /** The site's own origin. */
  origin: string;
  serve: RequestListener;
  turnAway: RequestListener;
  now?: () => number;
}

/**
 * Requests wait their turn here, and not half done inside Next, so the wait tells how far behind the server
 * is. Readers who are just arriving are turned away first: work spent on those already signing in would be lost.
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

/** A page asked for by no page of this site. */
function isArrival({ method, headers }: IncomingMessage, origin: string): boolean {
  return (
    method === "GET" &&
    Boolean(headers.accept?.includes("text/html")) &&
    !headers.referer?.startsWith(`${origin}/`)
  );
}
