// The two halves of a billing system: a caller of the accounts API, and a receiver of webhooks.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { Webhook } from "standardwebhooks";
import { z } from "zod";
import openApi from "../../docs/openapi.json" with { type: "json" };
import { startStandIn } from "./stand-in.ts";

const schemas = new Map();

function assertDocumented(content, value) {
  const { schema } = content["application/json"];
  const choices = schema.oneOf?.map(({ $ref }) => openApi.components.schemas[$ref.split("/").pop()]);
  if (!schemas.has(schema)) schemas.set(schema, z.fromJSONSchema(choices ? { anyOf: choices } : schema));
  assert(
    schemas.get(schema).safeParse(value).success,
    `docs/openapi.json does not allow ${JSON.stringify(value)}`,
  );
}

/** `send(path, init)` makes the request. Every answer must be one that docs/openapi.json promises. */
export function billingClient(key, send) {
  return async (method, path = "", body = undefined) => {
    const headers = { authorization: `Bearer ${key}`, "content-type": "application/json" };
    const response = await send(`/api/admin/accounts${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
    const route = openApi.paths[path.startsWith("/") ? "/api/admin/accounts/{id}" : "/api/admin/accounts"];
    const documented = route[method.toLowerCase()].responses[response.status];
    assert(documented, `docs/openapi.json has no status ${response.status} for ${method} ${path}`);
    const answer = documented.content ? await response.json() : {};
    if (documented.content) assertDocumented(documented.content, answer);
    return { http: response.status, ...answer };
  };
}

/** Accepts only what the `standardwebhooks` package verifies, which needs the site's clock to be the real one. */
export async function startWebhookReceiver() {
  const WEBHOOK_SECRET = `whsec_${randomBytes(32).toString("base64")}`;
  const receiver = await startStandIn(({ headers }, body) => {
    const event = new Webhook(WEBHOOK_SECRET).verify(body.toString(), headers);
    if (event.type !== "webhook.test")
      assertDocumented(openApi.webhooks[event.type].post.requestBody.content, event);
    return { ...event, webhookId: headers["webhook-id"], authorization: headers.authorization };
  });
  return Object.assign(receiver, { env: { WEBHOOK_URL: receiver.url, WEBHOOK_SECRET } });
}
