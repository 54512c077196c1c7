// Some clients pack thousands of characters into `state`. Such a request would not fit in the `returnTo` of the
// sign-in pages, nor in the cookies and mails that repeat it. It is stored, and `returnTo` only names the row.
import type { Context, Services } from "#lib/model/context";
import { withQuery } from "#lib/model/paths";
import { DAY } from "#lib/platform/time";
import { ipBudget, spend } from "#lib/throttle/budget";
import type { Params } from "./demand.ts";
import { AUTHORIZE_PATH } from "./paths.ts";

/** All of a request's values together. Node takes no more than 16 KiB of headers, and a proxy often 8 KiB. */
export const MAX_REQUEST_LENGTH = 6000;

export const STORED_PARAM = "stored";

export const isTooLong = (params: Params) => Object.values(params).join("").length > MAX_REQUEST_LENGTH;

/** Gives a short URL for the request. Null if this IP address has stored as many as one hour allows. */
export async function storeLongRequest(ctx: Context, params: Params): Promise<string | null> {
  const { client_id, asked, login_hint, ...rest } = params;
  const given = Object.entries(rest).filter((entry): entry is [string, string] => entry[1] !== undefined);
  const query = new URLSearchParams(given).toString();
  const hash = ctx.keys.hash("long-request", query);
  if ((await spend(ctx, [ipBudget(ctx, "CAP_LONG_REQUESTS_PER_ADDRESS")])) > 0) return null;
  const expiresAt = new Date(ctx.now() + DAY);
  await ctx.db.$executeRaw`
    INSERT INTO long_requests (hash, query, "expiresAt") VALUES (${hash}, ${query}, ${expiresAt})
    ON CONFLICT (hash) DO UPDATE SET "expiresAt" = ${expiresAt}`;
  // The hint is personal, so it is not stored.
  return withQuery(AUTHORIZE_PATH, { client_id, asked, login_hint, [STORED_PARAM]: hash });
}

/** The whole request. If its row has expired, it lacks a `redirect_uri` and is refused as incomplete. */
export async function withStoredParams({ db, now }: Services, query: URLSearchParams): Promise<Params> {
  const { [STORED_PARAM]: hash = "", ...carried } = Object.fromEntries(query);
  if (!/^[\w-]{43}$/.test(hash)) return carried;
  const row = await db.longRequest.findFirst({ where: { hash, expiresAt: { gt: new Date(now()) } } });
  return { ...Object.fromEntries(new URLSearchParams(row?.query)), ...carried };
}
