import { randomBytes } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Config } from "#lib/platform/config";
import { probeCookie } from "#lib/web/cookie-probe";

const CSP = "content-security-policy";
const LOCKED_DOWN = "default-src 'none'; frame-ancestors 'none'";
// Local mode's outbox and preview frame each mail, which is styled inline and runs no script.
const FRAMED_MAIL = "default-src 'none'; style-src 'unsafe-inline'; img-src 'self'; frame-ancestors 'self'";
// Drawing programs keep an SVG's colours in a style element. Opened as a page, it can run and fetch nothing.
const DRAWING = `${LOCKED_DOWN}; style-src 'unsafe-inline'; img-src data:; sandbox`;

function pagePolicy({ ssoProviders, PAPER_URL }: Config, formTargets: string[]): string {
  const nonce = `'nonce-${randomBytes(16).toString("base64")}'`;
  // A browser checks `form-action` on every redirect after a form, and a provider may redirect between several hosts.
  const issuers = ssoProviders.map(({ issuer }) => new URL(issuer).origin);
  const singleSignOn = issuers.length > 0 ? ` ${issuers.join(" ")} https:` : "";
  // Cancel leads to the paper's own site.
  const paper = PAPER_URL ? [new URL(PAPER_URL).origin] : [];
  // Fast refresh evaluates code and injects styles.
  const isDev = process.env.NODE_ENV === "development";
  return [
    "default-src 'self'",
    `script-src ${nonce} 'strict-dynamic'${isDev ? " 'unsafe-eval'" : ""}`,
    `style-src 'self' ${isDev ? "'unsafe-inline'" : nonce}`,
    "img-src 'self' data:",
    "worker-src 'self'",
    "object-src 'none'",
    "base-uri 'none'",
    [`form-action 'self'${singleSignOn}`, ...paper, ...formTargets].join(" "),
    "frame-ancestors 'none'",
  ].join("; ");
}

function setCommonHeaders({ mode }: Config, response: ServerResponse): void {
  response.setHeader("x-content-type-options", "nosniff");
  if (mode === "production") response.setHeader("strict-transport-security", "max-age=31536000");
}

/** For a script, style, font or icon, which is the same for everyone and so has no nonce. */
export function setFileHeaders(config: Config, response: ServerResponse, type: string): void {
  setCommonHeaders(config, response);
  response.setHeader(CSP, type === "image/svg+xml" ? DRAWING : LOCKED_DOWN);
}

export function setSecurityHeaders(
  config: Config,
  request: IncomingMessage,
  response: ServerResponse,
  formTargets: string[],
): void {
  const { url = "" } = request;
  setCommonHeaders(config, response);

  const isMail = /^\/test\/(outbox\/[\w-]+$|messages\/mail\?)/.test(url);
  const isApi = url.startsWith("/api/");
  const policy = isApi ? LOCKED_DOWN : isMail ? FRAMED_MAIL : pagePolicy(config, formTargets);
  // Next reads the nonce from the request.
  request.headers[CSP] = policy;
  response.setHeader(CSP, policy);
  response.setHeader("x-frame-options", isMail ? "SAMEORIGIN" : "DENY");
  // Not "no-referrer": under that, browsers send "Origin: null" with the site's own forms.
  response.setHeader("referrer-policy", "same-origin");
  if (!url.startsWith("/_next/static/")) response.setHeader("cache-control", "no-store");
  // The probe cookie shows whether the browser keeps cookies. A form's answer sets it too, so that a reader who has
  // just allowed or cleared cookies can simply send the form again.
  const isPage = request.headers.accept?.includes("text/html") || "next-action" in request.headers;
  if (isPage && !request.headers.cookie) response.setHeader("set-cookie", probeCookie(config.APP_URL));
}
