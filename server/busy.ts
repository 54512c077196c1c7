import { createHash, randomInt } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { directionOf } from "#lib/i18n/locales";
import { duration, translator } from "#lib/i18n/translator";
import type { Services } from "#lib/model/context";
import { legalPages } from "#lib/model/legal-pages";
import { escapeHtml as escape } from "#lib/platform/html";
import { cssVariables } from "#lib/theme/look";
import { setSecurityHeaders } from "./headers.ts";
import { localeOf, refuse } from "./refuse.ts";

/** Spread out, so that those turned away together do not come back together. */
const RETRY_SECONDS = [5, 16] as const;

// The page fetches only the logo, which is served from memory. Fetching styles and fonts would add to the load.
const STYLE = `
  body { max-width: 30rem; margin: 0 auto; padding: 1rem; background: var(--paper); color: var(--ink);
         font: 1.1rem/1.5 var(--font-text) }
  header, h1 { font-family: var(--font-headings) }
  header { padding: 1rem 0; border-bottom: 3px double; font-size: 2rem; font-weight: 700; text-align: center }
  img { height: 2.75rem; max-width: 100%; object-fit: contain; background: var(--logo-patch) }
  h1 { margin: 2rem 0 0; font-size: 1.8rem; line-height: 1.15 }
  main a { display: inline-block; padding: 0.75rem 1.5rem; border-radius: var(--radius); background: var(--button);
           color: var(--button-text); font-size: 0.95rem; font-weight: 600; text-decoration: none }
  footer { display: flex; flex-wrap: wrap; gap: 0 1.5rem; margin-top: 3rem }
  footer a { padding: 0.75rem 0; color: var(--muted); font-size: 0.875rem }`;

/** Turns a request away before any work is done for it. */
export function answerBusy(
  { config, metrics, theme }: Services,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  metrics.turnedAway.inc();
  setSecurityHeaders(config, request, response, []);
  if (request.url?.startsWith("/api/") || !request.headers.accept?.includes("text/html"))
    return refuse(config, request, response, { outcome: "UNAVAILABLE" });

  const locale = localeOf(config, request);
  const t = translator(locale);
  const seconds = randomInt(...RETRY_SECONDS);
  const [paper, title] = [config.PAPER_NAME, t("site.busy.title")].map(escape);
  const masthead = theme.logo ? `<img src="${theme.logo.light.url}" alt="${paper}">` : paper;
  const legalLinks = legalPages(config).map(
    ({ name, url }) => `<a href="${escape(url)}">${escape(t(`site.legal.${name}`))}</a>`,
  );
  const style = cssVariables(theme.look) + STYLE;
  const styleHash = createHash("sha256").update(style).digest("base64");
  response.writeHead(503, {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": `default-src 'none'; style-src 'sha256-${styleHash}'; img-src 'self' data:; frame-ancestors 'none'`,
    // With no referrer, "Try again" counts as a new arrival in `waiting-line.ts`, and not as a sign-in under way.
    "referrer-policy": "no-referrer",
    "retry-after": String(seconds),
  });
  response.end(`<!doctype html><html lang="${locale}" dir="${directionOf(locale)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} — ${paper}</title><link rel="icon" href="data:,"><style>${style}</style>
<header>${masthead}</header>
<main><h1>${title}</h1>
<p>${escape(t("site.busy.lede", { wait: duration(t, seconds) }))}</p>
<a href="">${escape(t("site.busy.again"))}</a></main>
<footer>${legalLinks.join("")}</footer></html>`);
}
