import { z } from "zod";
import { cookieName } from "#lib/web/handover";
import manifest from "../../package.json" with { type: "json" };
import { ACCOUNTS_API_PATHS, WEBHOOKS } from "./accounts-api.ts";
import { OUTCOME_FIELDS } from "./answers.ts";
import { json, jsonSchema, responsesFor } from "./json-schema.ts";
import { OPERATIONS, type Operation } from "./operations.ts";

const METRICS = {
  operationId: "getMetrics",
  summary: "Gives this instance's metrics as Prometheus text.",
  security: [{ metricsToken: [] }],
  responses: {
    200: { description: "The metrics.", content: { "text/plain": { schema: { type: "string" } } } },
    401: { description: "The token is missing or wrong." },
    404: { description: "METRICS_TOKEN is not set." },
  },
};

function describe(operation: Operation) {
  const named = { operationId: operation.id, summary: operation.summary };
  if ("answer" in operation) {
    const answer = { description: "The answer.", content: json(jsonSchema(operation.answer, "output")) };
    return { get: { ...named, responses: { 200: answer, ...responsesFor(["UNAVAILABLE"]) } } };
  }
  const requestBody = { required: true, content: json(jsonSchema(operation.body, "input")) };
  return { post: { ...named, requestBody, responses: responsesFor(operation.outcomes) } };
}

export function openApiDocument() {
  const schemas = Object.entries(OUTCOME_FIELDS).map(([name, fields]) => [
    name,
    jsonSchema(z.object({ outcome: z.literal(name), ...fields }), "output"),
  ]);
  return {
    openapi: "3.1.0",
    info: { title: "Presspass", version: manifest.version, description: manifest.description },
    security: [{}, { session: [] }],
    paths: {
      ...Object.fromEntries(OPERATIONS.map((operation) => [operation.path, describe(operation)])),
      "/api/metrics": { get: METRICS },
      ...ACCOUNTS_API_PATHS,
    },
    webhooks: WEBHOOKS,
    components: {
      schemas: Object.fromEntries(schemas),
      securitySchemes: {
        session: { type: "apiKey", in: "cookie", name: cookieName("https:", "session") },
        apiKey: { type: "http", scheme: "bearer" },
        metricsToken: { type: "http", scheme: "bearer" },
      },
    },
  };
}
