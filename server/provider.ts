import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { parseCookie, stringifySetCookie } from "cookie";
import type { Context, Services } from "#lib/model/context";
import { withQuery } from "#lib/model/paths";
import { STORED_PARAM, withStoredParams } from "#lib/provider/long-requests";
import { lookUp, type Question } from "#lib/provider/look-up";
import { openProvider } from "#lib/provider/open-provider";
import { AUTHORIZE_PATH, END_SESSION_PATH, ENDPOINTS, PROBLEM_PAGE } from "#lib/provider/paths";
import { readSessionCookie } from "#lib/session/cookies";
import { contextFor } from "#lib/web/context";
import { RETRY_SECONDS } from "./outage.ts";
import { peekBody } from "./peek-body.ts";

/** A browser's POST is redirected to a GET with the same fields, so they must fit in a URL that Node accepts. */
const MAX_BODY_BYTES = 8 * 1024;

const pathOf = ({ url = "" }: IncomingMessage) => url.split("?", 1)[0] ?? "";

const queryOf = (request: IncomingMessage) => new URLSearchParams(request.url?.slice(pathOf(request).length));

export const isForProvider = (request: IncomingMessage) => ENDPOINTS.has(pathOf(request));

/** Answers for the OpenID provider. Other sites post here, so it trusts no cookie in a POST. `next` draws its pages. */
export async function serveProvider(
  services: Services,
  request: IncomingMessage,
  response: ServerResponse,
  next: RequestListener,
): Promise<void> {
  const path = pathOf(request);
  const isForBrowser = [AUTHORIZE_PATH, END_SESSION_PATH].includes(path);
  const ctx = contextOf(services, request, response);
  const fail = (status: number, error: string) => {
    if (status === 503) response.setHeader("retry-after", RETRY_SECONDS);
    if (request.method === "GET" && (isForBrowser || request.headers.accept?.includes("text/html"))) {
      return showProblem(request, response, next, status, error);
    }
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify({ error }));
  };
  const redirect = (location: string) => void response.writeHead(303, { location }).end();

  try {
    const hasBody = request.method === "POST" && request.headers["content-length"] !== "0";
    const body = hasBody ? await peekBody(request, MAX_BODY_BYTES) : "";
    if (body === null) return fail(413, "invalid_request");
    const form = new URLSearchParams(body.toString());
    // A browser sends the session's cookie with another site's GET, but not with its POST.
    if (isForBrowser && request.method === "POST") return redirect(`${path}?${form}`);
    // Next fetches a redirect's target in the background first. An empty answer makes it send the browser here.
    if (isForBrowser && isAskedAhead(request))
      return void response.writeHead(isPrefetch(request) ? 404 : 200).end();

    const question = isForBrowser ? await askedByBrowser(ctx, request) : askedByClient(request, form);
    const found = await lookUp(ctx, question);
    const provider = await openProvider(services, found.keysVersion);
    if (!provider) return fail(404, "invalid_client");
    const { goTo, problem } = await provider.handle(ctx, { question, found }, request, response);
    if (goTo) redirect(goTo);
    else if (problem) fail(response.statusCode, problem);
  } catch (err) {
    ctx.log.error({ err }, "an OpenID request could not be handled");
    if (!response.headersSent) fail(503, "temporarily_unavailable");
  }
}

/** If the request was stored for its length, this also puts all its parameters back in its URL. */
async function askedByBrowser(ctx: Context, request: IncomingMessage): Promise<Question> {
  const query = queryOf(request);
  const clientId = query.get("client_id") ?? undefined;
  if (pathOf(request) !== AUTHORIZE_PATH) return { clientId };
  if (query.has(STORED_PARAM)) request.url = withQuery(AUTHORIZE_PATH, await withStoredParams(ctx, query));
  return { clientId, sessionId: (await readSessionCookie(ctx))?.id };
}

/** Only a guess at what to read ahead. The library parses and checks the request itself. */
function askedByClient({ headers }: IncomingMessage, form: URLSearchParams): Question {
  const [scheme = "", credentials = ""] = headers.authorization?.split(" ") ?? [];
  const sentAs = (wanted: string) => (scheme.toLowerCase() === wanted ? credentials : "");
  const [user] = Buffer.from(sentAs("basic"), "base64").toString().split(":", 1);
  const posted = ["code", "refresh_token", "token", "access_token"].map((name) => form.get(name));
  return {
    // Some clients escape the hyphens of their id.
    clientId: form.get("client_id") ?? user?.replace(/%2d/gi, "-"),
    token: posted.find(Boolean) ?? sentAs("bearer"),
  };
}

const isPrefetch = ({ headers }: IncomingMessage) => headers["sec-purpose"]?.includes("prefetch");

const isAskedAhead = (request: IncomingMessage) =>
  request.method === "HEAD" || "rsc" in request.headers || isPrefetch(request);

function contextOf(services: Services, { headers }: IncomingMessage, response: ServerResponse): Context {
  const values = parseCookie(headers.cookie ?? "");
  const header = { get: (name: string) => headers[name]?.toString() ?? null };
  return contextFor(
    header,
    {
      get: (name) => values[name],
      set: (cookie) => void response.appendHeader("set-cookie", stringifySetCookie(cookie)),
    },
    services,
  );
}

/** The site's own page, at the URL that was asked for and with the error's status. */
function showProblem(
  request: IncomingMessage,
  response: ServerResponse,
  next: RequestListener,
  status: number,
  error: string,
): void {
  const writeHead = response.writeHead.bind(response);
  response.writeHead = (_status: number, ...rest: unknown[]) => writeHead(status, ...(rest as []));
  response.statusCode = 200;
  request.url = withQuery(PROBLEM_PAGE, { error });
  next(request, response);
}
