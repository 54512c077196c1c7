import { errors, type KoaContextWithOIDC } from "oidc-provider";
import { withQuery } from "#lib/model/paths";
import { SECOND } from "#lib/platform/time";
import { authorize } from "../authorize.ts";
import { subjectOf } from "../claims.ts";
import type { Params } from "../demand.ts";
import { allowFormTarget } from "../form-targets.ts";
import { followUiLocales } from "../hints.ts";
import { SIGN_OUT_PAGE } from "../paths.ts";
import { allowsUri } from "../registration.ts";
import { currentClient, exchange } from "./exchange.ts";

/** Stops the library, which then sends nothing to the client. */
function leaveFor(path: string): never {
  exchange().goTo = path;
  throw Object.assign(new errors.InteractionRequired(), { allow_redirect: false });
}

/** Runs once the library has found an authorization request well formed. The Presspass session alone decides. */
export async function decideAuthorization({ oidc, query }: KoaContextWithOIDC): Promise<void> {
  const { ctx, question, found } = exchange();
  const client = currentClient();
  if (!oidc.requestParamScopes.has("openid")) throw new errors.InvalidScope("openid is required", "openid");
  // The library has dropped `offline_access` unless `prompt=consent` was sent. Every client gets a refresh token.
  const given = { ...Object.assign(oidc.params ?? {}, { scope: query.scope }) } as Params;
  // PostgreSQL cannot store a NUL or half of a character, whether it is sent as it is or escaped in JSON.
  if (Object.values(given).some((value) => /\0|\\u(0000|d[89a-f])/i.test(value ?? ""))) {
    throw new errors.InvalidRequest("a parameter holds a character that is not allowed");
  }
  const hint = oidc.entities.IdTokenHint as { payload: { sub: string } } | undefined;
  const params = { ...given, hinted: hint?.payload.sub ?? given.hinted };
  const session = question.clientId === client.id ? found.session : undefined;
  const answer = await authorize(ctx, client, params, session);
  if ("error" in answer) throw new errors.CustomOIDCProviderError(answer.error, answer.description);
  if ("goTo" in answer) {
    allowFormTarget(ctx, given.redirect_uri ?? ctx.config.APP_URL);
    // Only when the request first arrives, so that a reader who changes the language on the way keeps that choice.
    if (!given.asked) followUiLocales(ctx, given.ui_locales);
    leaveFor(answer.goTo);
  }

  const { holder, assurance, acr } = answer;
  exchange().holder = holder;
  const loginTs = Math.floor(assurance.at / SECOND);
  oidc.session?.loginAccount({
    accountId: subjectOf(holder.visit.account),
    acr,
    amr: assurance.amr,
    loginTs,
  });
  oidc.session?.sidFor(client.id, holder.entered.id);
}

/**
 * The library checks a client's request to sign out, and the site's own page then asks the reader. After a faulty
 * request the reader can still sign out, but is not sent on to the client.
 */
export function askBeforeSignOut({ oidc, status }: KoaContextWithOIDC): void {
  const { post_logout_redirect_uri: to, state, ui_locales } = (oidc.params ?? {}) as Params;
  const { ctx, client, fault } = exchange();
  if (fault) return;
  const isSound = status < 400 && client && to && allowsUri(client, "postLogoutUris", to);
  if (isSound) allowFormTarget(ctx, to);
  followUiLocales(ctx, typeof ui_locales === "string" ? ui_locales : undefined);
  exchange().goTo = withQuery(SIGN_OUT_PAGE, { client: client?.id, ...(isSound && { to, state }) });
}
