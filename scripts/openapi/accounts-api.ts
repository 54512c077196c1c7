import { z } from "zod";
import { accountsQuery, newReaderBody, readerPatchBody } from "#lib/admin/api/requests";
import { ROLES } from "#lib/model/roles";
import { settingsSchema } from "#lib/platform/settings";
import { API_STATUS } from "#lib/web/accounts-api";
import { MAX_JSON_BYTES } from "#lib/web/handover";
import { json, jsonSchema, responsesFor } from "./json-schema.ts";

type Refusal = keyof typeof API_STATUS;

const account = z.object({
  id: z.uuid(),
  email: z.string(),
  name: z.string().nullable(),
  externalId: z.string().nullable(),
  role: z.enum(ROLES),
  entitlements: z.array(z.string()),
  suspended: z.boolean(),
  createdAt: z.iso.datetime(),
});

const refusal = (outcomes: Refusal[]) =>
  z.object({
    outcome: z.enum(outcomes),
    message: z.string(),
    ...(outcomes.includes("INVALID_FORMAT") && {
      field: z.string().optional(),
      problem: z.string().optional(),
    }),
    ...(outcomes.includes("EXTERNAL_ID_TAKEN") && { id: z.uuid().describe("The account that has it.") }),
  });

const answer = (description: string, schema: z.ZodType) => ({
  description,
  content: json(jsonSchema(schema, "output")),
});

const LIMITS =
  `A key may make ${settingsSchema.parse({}).CAP_REQUESTS_PER_API_KEY} requests an hour, unless ` +
  `CAP_REQUESTS_PER_API_KEY says otherwise. A body may have ${MAX_JSON_BYTES} bytes.`;

function operation(
  operationId: string,
  summary: string,
  answers: object,
  refusals: Refusal[],
  body?: z.ZodType,
) {
  const byStatus = Map.groupBy<number, Refusal>(
    ["INVALID_KEY", ...refusals],
    (outcome) => API_STATUS[outcome],
  );
  const responses = {
    ...answers,
    ...Object.fromEntries(
      [...byStatus].map(([status, names]) => [status, answer(names.join(", "), refusal(names))]),
    ),
    ...responsesFor(["THROTTLED", "UNAVAILABLE", ...(body ? (["TOO_LARGE", "NOT_JSON"] as const) : [])]),
  };
  const requestBody = body && { required: true, content: json(jsonSchema(body, "input")) };
  return { operationId, summary, description: LIMITS, security: [{ apiKey: [] }], requestBody, responses };
}

const ONE = { 200: answer("The account.", account) };
const page = z.object({
  accounts: z.array(account),
  next: z.uuid().nullable().describe("The next page's `after`."),
});

export const ACCOUNTS_API_PATHS = {
  "/api/admin/accounts": {
    get: {
      ...operation(
        "listAccounts",
        "Finds an account, or lists all by id.",
        { 200: answer("A page.", page) },
        ["INVALID_FORMAT"],
      ),
      parameters: Object.entries(accountsQuery.shape).map(([name, schema]) => ({
        name,
        in: "query",
        schema: jsonSchema(schema, "input"),
      })),
    },
    post: operation(
      "createReader",
      "Creates a reader with no password. `invite` mails a welcome. A repeat gets 409 with the reader's id.",
      { 201: answer("The new account.", account) },
      ["INVALID_FORMAT", "EMAIL_TAKEN", "EXTERNAL_ID_TAKEN"],
      newReaderBody,
    ),
  },
  "/api/admin/accounts/{id}": {
    parameters: [{ name: "id", in: "path", required: true, schema: { type: "string", format: "uuid" } }],
    get: operation("getAccount", "Reads an account.", ONE, ["NOT_FOUND"]),
    patch: operation(
      "changeReader",
      "Sets the fields that are given. `entitlements` replaces the whole list.",
      ONE,
      ["INVALID_FORMAT", "STAFF_ACCOUNT", "NOT_FOUND", "EXTERNAL_ID_TAKEN"],
      readerPatchBody,
    ),
    delete: operation(
      "deleteReader",
      "Deletes a reader for good, and tells them by mail.",
      { 204: { description: "The account is deleted, now or earlier." } },
      ["STAFF_ACCOUNT", "NOT_FOUND"],
    ),
  },
};

const webhook = (type: string, data: z.ZodType) => {
  const body = z.object({ type: z.literal(type), timestamp: z.iso.datetime(), data });
  const post = {
    summary: "Sent to WEBHOOK_URL, and signed as Standard Webhooks describes.",
    requestBody: { required: true, content: json(jsonSchema(body, "output")) },
    responses: { "2XX": { description: "Received. Any other answer is retried for three days." } },
  };
  return [type, { post }] as const;
};

export const WEBHOOKS = Object.fromEntries([
  webhook("account.created", account),
  webhook("account.updated", account),
  webhook("account.deleted", account.pick({ id: true, externalId: true })),
]);
