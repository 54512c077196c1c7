import { parseCookie, stringifySetCookie } from "cookie";
import type { z } from "zod";
import { authorise } from "#lib/mfa/step-up/access";
import type { Context } from "#lib/model/context";
import { MALFORMED, type Outcome } from "#lib/model/outcomes";
import { currentVisit } from "#lib/session/load";
import { TurnedAway } from "#lib/throttle/hashing";
import { contextFor } from "./context.ts";
import { isAvailable, isOpenAccess, type Access, type Admitted } from "./guard.ts";
import { readJson, respond } from "./json-answers.ts";

/** A route handler for programs. A caller who lacks the access gets a refusal in JSON, and an error becomes a 503. */
export function route<A extends Access>(
  access: A,
  handle: (admitted: Admitted<A>, request: Request) => Promise<Response> | Response,
) {
  async function answer(ctx: Context, request: Request): Promise<Response> {
    try {
      if (isOpenAccess(access)) {
        if (!(await isAvailable(ctx, access))) return new Response(null, { status: 404 });
        return await handle({ ctx } as Admitted<A>, request);
      }
      const visit = await currentVisit(ctx);
      if (await authorise(ctx, visit, access)) return respond(ctx, { outcome: "FORBIDDEN" });
      return await handle({ ctx, visit } as Admitted<A>, request);
    } catch (err) {
      if (err instanceof TurnedAway) return respond(ctx, err.wait);
      ctx.log.error({ err }, "a request could not be handled");
      return respond(ctx, { outcome: "UNAVAILABLE" });
    }
  }

  return async (request: Request): Promise<Response> => {
    // Next's `cookies()` is slower: it parses every cookie again at each change, and copies the response.
    const values = parseCookie(request.headers.get("cookie") ?? "");
    const changed = new Map<string, string>();
    const ctx = contextFor(request.headers, {
      get: (name) => values[name],
      set(cookie) {
        values[cookie.name] = cookie.value;
        changed.set(cookie.name, stringifySetCookie(cookie));
      },
    });
    const response = await answer(ctx, request);
    for (const line of changed.values()) response.headers.append("set-cookie", line);
    return response;
  };
}

/** A POST with a JSON body. The server entry has checked its origin. */
export function jsonRoute<A extends Access, Body>(
  access: A,
  schema: z.ZodType<Body>,
  handle: (ctx: Context, body: Body) => Promise<Outcome>,
) {
  return route(access, async ({ ctx }, request) => {
    const read = await readJson(request);
    if ("outcome" in read) return respond(ctx, read);
    const parsed = schema.safeParse(read.json);
    return respond(ctx, parsed.success ? await handle(ctx, parsed.data) : MALFORMED);
  });
}
