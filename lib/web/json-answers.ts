// Reads a JSON request, and answers with an outcome. Routes for sessions and routes for API keys both use this.
import { translator } from "#lib/i18n/translator";
import type { Context } from "#lib/model/context";
import { explainRefusal } from "#lib/model/explain-refusal";
import { MALFORMED, HTTP_STATUS, isRefusal, type Outcome, type Refusal } from "#lib/model/outcomes";
import { MAX_JSON_BYTES } from "./handover.ts";

const RETRY_UNAVAILABLE_SECONDS = 5;

export function respond({ visitor }: Context, result: Outcome): Response {
  const status = HTTP_STATUS[result.outcome];
  if (!isRefusal(result)) return Response.json(result, { status });
  const message = explainRefusal(translator(visitor.locale), result);
  const mayPass = status === 503 && !("undeliverable" in result);
  const wait =
    "retryAfterSeconds" in result ? result.retryAfterSeconds : mayPass && RETRY_UNAVAILABLE_SECONDS;
  return Response.json(
    { ...result, message },
    { status, headers: wait ? { "retry-after": String(wait) } : {} },
  );
}

export async function readJson(request: Request): Promise<{ json: unknown } | Refusal> {
  if (!/^application\/json\s*(;|$)/i.test(request.headers.get("content-type") ?? ""))
    return { outcome: "NOT_JSON" };
  const chunks: Uint8Array[] = [];
  let size = 0;
  // A chunked body declares no length, so it is counted as it comes.
  for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > MAX_JSON_BYTES) return { outcome: "TOO_LARGE" };
    chunks.push(chunk);
  }
  try {
    return { json: JSON.parse(new TextDecoder().decode(Buffer.concat(chunks))) };
  } catch {
    return MALFORMED;
  }
}
