import type { IncomingMessage } from "node:http";
import { isGetOrHead } from "./request.ts";

/** Next answers 500 to any other method. */
export const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

/** No route has this URL, so it gets the site's own "not found" page. */
export const NOWHERE = "/nowhere";
/** Next's built-in error pages answer with their status to anyone who asks for them. */
const ERROR_PAGES = /^\/(500|_error|_global-error)(\/|\.|$)/;
/**
 * Next resolves "." and ".." in a path, and takes a backslash for a slash. Our own checks go by the path as
 * it is written, so they would judge one route while Next served another. No browser sends these.
 */
const DETOUR = /\/\.\.?(\/|#|$)|\\/;
/** Next answers 500 when one of these is asked for by anything but GET or HEAD. */
const FILES = /^\/([^/]+\.\w+$|_next\/static\/)/;

/** Leaves a plain path and query in `request.url`. A URL that Next could not read safely is replaced by NOWHERE. */
export function settleTarget(request: IncomingMessage): void {
  // A proxy may send the whole URL.
  const target = (request.url ?? "").replace(/^https?:\/\/[^/?]*\/?/i, "/");
  const path = decoded(target.split("?")[0] ?? "");
  const isReadable =
    path?.startsWith("/") && !path.includes("\0") && !ERROR_PAGES.test(path) && !DETOUR.test(path);
  const isReading = isGetOrHead(request);
  request.url = isReadable && (isReading || !FILES.test(path ?? "")) ? target : NOWHERE;
  if (!isReading && request.url.startsWith("/api/")) unmarkAsAction(request);
}

/** An unknown API URL is a page to Next, which would try to decode such a body as a server action. */
function unmarkAsAction({ headers }: IncomingMessage): void {
  delete headers["next-action"];
  if (headers["content-type"]?.startsWith("multipart/")) delete headers["content-type"];
}

function decoded(path: string): string | null {
  try {
    return decodeURIComponent(path);
  } catch {
    return null;
  }
}
