// Apple's page posts its answer from another origin, which the edge otherwise refuses. It is safe to take that
// form here, because it changes nothing: the browser is only redirected, and the answer is judged as a GET.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Services } from "#lib/model/context";
import { redirectPostedAnswer } from "#lib/sign-in/sso/posted-answer";
import { peekBody } from "./peek-body.ts";
import { refuse } from "./refuse.ts";
import { isGetOrHead } from "./request.ts";

const MAX_ANSWER_BYTES = 16_384;

export const isSentToSsoCallback = (request: IncomingMessage) =>
  !isGetOrHead(request) && request.url?.startsWith("/sign-in/sso/callback");

export async function answerAtSsoCallback(
  services: Services,
  request: IncomingMessage,
  response: ServerResponse,
) {
  const { config } = services;
  const provider = config.ssoProviders.find(
    (each) => each.answersByPost && each.callbackPath === request.url,
  );
  if (!provider || request.method !== "POST")
    return void response.writeHead(405, { allow: "GET, HEAD" }).end();
  const body = await peekBody(request, MAX_ANSWER_BYTES);
  if (!body) return refuse(config, request, response, { outcome: "TOO_LARGE" });
  // The body was put back for a later reader, and there is none.
  request.resume();
  const location = redirectPostedAnswer(services, provider, new URLSearchParams(body.toString()));
  response.writeHead(303, { location }).end();
}
