import { randomUUID } from "node:crypto";
import type { IncomingMessage, RequestListener } from "node:http";
import proxyAddr from "proxy-addr";
import type { Refusal } from "#lib/model/outcomes";
import type { Runtime } from "#lib/model/runtime";
import { canonicalIp, isInRanges } from "#lib/platform/ip";
import { isLoopbackName, type Config } from "#lib/platform/config";
import { randomToken } from "#lib/platform/keys";
import { FORM_TARGETS_COOKIE, formTargets } from "#lib/provider/form-targets";
import { HEADER, MAX_FORM_BYTES, MAX_JSON_BYTES } from "#lib/web/handover";
import { checkFormBody } from "./form-body.ts";
import { setSecurityHeaders } from "./headers.ts";
import { withRequestId } from "./json-console.ts";
import { divertDuringOutage } from "./outage.ts";
import { cookieIn, isGetOrHead } from "./request.ts";
import { answerAsSignInOnly } from "./sign-in-only.ts";
import { signInFirst } from "./paywall.ts";
import { isForProvider, serveProvider } from "./provider.ts";
import { refuse } from "./refuse.ts";
import { METHODS, settleTarget } from "./request-line.ts";
import { answerAtSsoCallback, isSentToSsoCallback } from "./sso-callback.ts";

const PROXY_HEADERS = [
  "forwarded",
  "via",
  "x-forwarded-for",
  "x-forwarded-host",
  "x-forwarded-proto",
  "x-real-ip",
];
const OWN_REQUEST = "x-presspass-own-request";

/** Runs before Next for every request. It finds the visitor's IP address, and refuses foreign or oversized POSTs. */
export function createEdge({ services, watch }: Runtime, next: RequestListener): RequestListener {
  const { config } = services;
  // To follow an action's redirect, Next calls this server with the first request's headers.
  // This secret header marks those calls, so that they keep the first request's IP address and id.
  const ownMark = randomToken();

  return async (request, response) => {
    const { headers } = request;
    if (headers[OWN_REQUEST] === ownMark) delete headers["accept-encoding"];
    else {
      headers[HEADER.direct] = isDirect(request) ? "1" : "0";
      headers[HEADER.ip] = clientIp(config, request) ?? "";
      headers[HEADER.requestId] = randomUUID();
      headers[OWN_REQUEST] = ownMark;
    }
    settleTarget(request);
    headers[HEADER.path] = request.url?.replace(/[?&]_rsc(=[^&]*)?$/, "");
    response.setHeader(HEADER.requestId, String(headers[HEADER.requestId]));
    const clientOrigins = formTargets(services, cookieIn(config, request, FORM_TARGETS_COOKIE));
    setSecurityHeaders(config, request, response, clientOrigins);

    if (!METHODS.includes(request.method ?? ""))
      return void response.writeHead(405, { allow: METHODS.join(", ") }).end();
    if (answerAsSignInOnly(config, request, response)) return;
    if (isSentToSsoCallback(request)) return answerAtSsoCallback(services, request, response);
    if (isForProvider(request) && watch.isUp()) return serveProvider(services, request, response, next);
    const refusal = (await checkRequest(config, request)) ?? divertDuringOutage(watch, request, response);
    if (refusal) return refuse(config, request, response, refusal);
    const location = await signInFirst(services, request);
    if (location) return void response.writeHead(307, { location }).end();

    // The origin is already checked, so make Next's own check agree: it compares the origin with the first header.
    // The second header would make Next call itself by https, which only the proxy speaks.
    headers["x-forwarded-host"] = URL.parse(headers.origin ?? "")?.host ?? new URL(config.APP_URL).host;
    delete headers["x-forwarded-proto"];
    withRequestId(String(headers[HEADER.requestId]), () => next(request, response));
  };
}

/** Trusts only those entries of X-Forwarded-For that one of TRUSTED_PROXIES added. */
function clientIp({ TRUSTED_PROXIES }: Config, request: IncomingMessage): string | null {
  const socket = canonicalIp(request.socket.remoteAddress);
  if (TRUSTED_PROXIES.length === 0) return socket;
  const isTrusted = (hop: string) => {
    const ip = canonicalIp(hop);
    return ip !== null && isInRanges(ip, TRUSTED_PROXIES);
  };
  return canonicalIp(proxyAddr(request, isTrusted)) ?? socket;
}

/**
 * Whether a browser on this machine sent the request, with no proxy between. A local proxy is recognised by a
 * forwarding header, by a Host that is not loopback, or by its use of HTTP/1.0.
 */
function isDirect({ socket, headers, httpVersion }: IncomingMessage): boolean {
  const ip = canonicalIp(socket.remoteAddress);
  const host = URL.parse(`http://${headers.host}`);
  return (
    (ip === "127.0.0.1" || ip === "::1") &&
    isLoopbackName(host?.hostname ?? "") &&
    httpVersion !== "1.0" &&
    !PROXY_HEADERS.some((name) => name in headers)
  );
}

async function checkRequest(config: Config, request: IncomingMessage): Promise<Refusal | null> {
  const { headers, url } = request;
  if (isGetOrHead(request)) return null;
  const { origin, host, "sec-fetch-site": site } = headers;
  // In local mode, the site may be opened as 127.0.0.1 as well as localhost.
  const isLocalAlias =
    config.mode === "local" &&
    origin === `http://${host}` &&
    isLoopbackName(URL.parse(origin)?.hostname ?? "");
  const isForeign =
    origin === undefined
      ? site === "cross-site" || site === "same-site"
      : origin !== config.APP_URL && !isLocalAlias;
  if (isForeign) return { outcome: "FORBIDDEN" };
  const isApi = url?.startsWith("/api/");
  if (Number(headers["content-length"]) > (isApi ? MAX_JSON_BYTES : MAX_FORM_BYTES)) {
    return { outcome: "TOO_LARGE" };
  }
  return isApi ? null : checkFormBody(request);
}
