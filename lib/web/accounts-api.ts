// The HTTP side of the accounts API. The actions themselves are in `lib/admin/api`.
import type { z } from "zod";
import {
  createReaderByKey,
  deleteReaderByKey,
  listAccounts,
  patchReaderByKey,
  readAccount,
  type ApiRefusal,
  type PublicAccount,
} from "#lib/admin/api/accounts";
import { findApiKey, type ApiKey } from "#lib/admin/api/keys";
import { accountsQuery, newReaderBody, readerPatchBody } from "#lib/admin/api/requests";
import { translator } from "#lib/i18n/translator";
import type { Context } from "#lib/model/context";
import { budget, spend } from "#lib/throttle/budget";
import { readJson, respond } from "./json-answers.ts";

export const API_STATUS = {
  INVALID_FORMAT: 400,
  INVALID_KEY: 401,
  STAFF_ACCOUNT: 403,
  NOT_FOUND: 404,
  EMAIL_TAKEN: 409,
  EXTERNAL_ID_TAKEN: 409,
} as const;

const MAX_FIELD_LENGTH = 100;

type Refusal =
  ApiRefusal | { outcome: "INVALID_KEY" } | { outcome: "INVALID_FORMAT"; field: string; problem: string };

function refuse({ visitor }: Context, refusal: Refusal): Response {
  const field = "field" in refusal ? refusal.field : "";
  const message = translator(visitor.locale)(`admin.api.${refusal.outcome}`, { field });
  const headers = refusal.outcome === "INVALID_KEY" ? { "www-authenticate": "Bearer" } : undefined;
  return Response.json({ ...refusal, message }, { status: API_STATUS[refusal.outcome], headers });
}

const answer = (ctx: Context, result: PublicAccount | ApiRefusal, status = 200) =>
  "outcome" in result ? refuse(ctx, result) : Response.json(result, { status });

/** Calls `handle` with valid input. Invalid input gets a refusal that names the first wrong field. */
async function checked<Input>(
  ctx: Context,
  schema: z.ZodType<Input>,
  input: unknown,
  handle: (input: Input) => Promise<Response>,
): Promise<Response> {
  const parsed = schema.safeParse(input);
  if (parsed.success) return handle(parsed.data);
  const { issues } = parsed.error;
  const unknown = issues.find((issue) => issue.code === "unrecognized_keys")?.keys[0];
  const field = unknown?.slice(0, MAX_FIELD_LENGTH) ?? String(issues[0]?.path[0] ?? "body");
  const problem =
    unknown === undefined ? (issues[0]?.message ?? "") : "is not a field that this request takes";
  return refuse(ctx, { outcome: "INVALID_FORMAT", field, problem });
}

async function withBody<Body>(
  { ctx, request }: Call,
  schema: z.ZodType<Body>,
  handle: (body: Body) => Promise<Response>,
) {
  const read = await readJson(request);
  return "outcome" in read ? respond(ctx, read) : checked(ctx, schema, read.json, handle);
}

interface Call {
  ctx: Context;
  key: ApiKey;
  request: Request;
  /** The last part of the path. */
  id: string;
}

/** Only a key opens these routes. A session never does, so no other site can use an admin's browser against them. */
const withKey =
  (handle: (call: Call) => Promise<Response>) =>
  async ({ ctx }: { ctx: Context }, request: Request): Promise<Response> => {
    const [, presented = ""] = /^Bearer +(\S+)$/i.exec(request.headers.get("authorization") ?? "") ?? [];
    const key = await findApiKey(ctx, presented);
    if (!key) return refuse(ctx, { outcome: "INVALID_KEY" });
    const retryAfterSeconds = await spend(ctx, [budget(ctx, "CAP_REQUESTS_PER_API_KEY", key.id)]);
    if (retryAfterSeconds > 0) return respond(ctx, { outcome: "THROTTLED", retryAfterSeconds });
    return handle({ ctx, key, request, id: new URL(request.url).pathname.split("/").at(-1) ?? "" });
  };

export const accountsApi = {
  list: withKey(({ ctx, request }) => {
    const query = Object.fromEntries(new URL(request.url).searchParams);
    return checked(ctx, accountsQuery, query, async (asked) => Response.json(await listAccounts(ctx, asked)));
  }),

  create: withKey((call) =>
    withBody(call, newReaderBody, async (body) =>
      answer(call.ctx, await createReaderByKey(call.ctx, call.key, body), 201),
    ),
  ),

  read: withKey(async ({ ctx, id }) => answer(ctx, await readAccount(ctx, id))),

  patch: withKey((call) =>
    withBody(call, readerPatchBody, async (body) =>
      answer(call.ctx, await patchReaderByKey(call.ctx, call.key, call.id, body)),
    ),
  ),

  delete: withKey(async ({ ctx, key, id }) => {
    const refusal = await deleteReaderByKey(ctx, key, id);
    return refusal ? refuse(ctx, refusal) : new Response(null, { status: 204 });
  }),
};
