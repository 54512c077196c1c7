// This folder fits `oidc-provider` to Presspass. Nothing else imports that library, and only `openProvider` loads it.
import type { IncomingMessage, ServerResponse } from "node:http";
import { Provider, type KoaContextWithOIDC } from "oidc-provider";
import type { Context } from "#lib/model/context";
import type { Config } from "#lib/platform/config";
import { randomToken, sameSecret } from "#lib/platform/keys";
import { rightsOf } from "../claims.ts";
import { hashSecret } from "../clients.ts";
import { issuerOf, METADATA_PATH, MOUNT } from "../paths.ts";
import { allowsUri } from "../registration.ts";
import type { KeyRing } from "../signing-keys.ts";
import { nextRefreshToken } from "../token-values.ts";
import { askBeforeSignOut } from "./browser-hooks.ts";
import { configurationFor } from "./configuration.ts";
import {
  currentClient,
  currentHolder,
  exchange,
  exchanges,
  type Exchange,
  type ReadAhead,
} from "./exchange.ts";
import { sendLogout, type Logout } from "./logout.ts";

/** For `response_mode=form_post`, the library's only page. It adds its script's hash. */
const FORM_POST_POLICY = "default-src 'none'; script-src; frame-ancestors 'none'";

/** What is left for the caller to answer, if anything. */
type Unanswered = Pick<Exchange, "goTo" | "problem">;

export interface Protocol {
  handle(
    ctx: Context,
    read: ReadAhead,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<Unanswered>;
  /** Throws if it is worth trying again. */
  sendLogout(ctx: Context, logout: Logout): Promise<void>;
}

export function createProtocol(config: Config, keys: KeyRing): Protocol {
  const provider = new Provider(issuerOf(config), configurationFor(config, keys));
  adaptModels(provider);
  observe(provider);
  provider.proxy = true;
  provider.use(async (koa, next) => {
    const pagePolicy = koa.response.get("content-security-policy");
    koa.set("content-security-policy", FORM_POST_POLICY);
    await next();
    // The library's own session is never stored, so its cookie is not sent either.
    const cookies = [koa.res.getHeader("set-cookie") ?? []].flat().map(String);
    const ours = cookies.filter((line) => !line.startsWith(provider.cookieName("session")));
    koa.set("set-cookie", ours);
    const routed = koa as Partial<KoaContextWithOIDC>;
    if (routed.oidc?.route === "end_session") askBeforeSignOut(koa as KoaContextWithOIDC);
    if (routed.oidc?.route === "introspection")
      addCurrentRights(koa.body as { active?: boolean } | undefined);
    const { goTo, problem, fault } = exchange();
    if (!goTo && !problem && !fault) return;
    koa.respond = false;
    for (const header of ["content-type", "content-length", "location"]) koa.remove(header);
    koa.set("content-security-policy", pagePolicy);
  });
  const answer = provider.callback();
  const { host, protocol } = new URL(config.APP_URL);

  return {
    async handle(ctx, read, request, response) {
      // Every URL that the library writes follows these headers, so they come from APP_URL and never from the request.
      Object.assign(request.headers, {
        "x-forwarded-host": host,
        "x-forwarded-proto": protocol.slice(0, -1),
      });
      Object.assign(request, { baseUrl: MOUNT, url: belowMount(request.url ?? "") });
      const current: Exchange = { ctx, ...read, issued: {} };
      await exchanges.run(current, () => answer(request, response));
      if (current.fault) throw current.fault;
      return current;
    },
    sendLogout: (ctx, logout) => sendLogout(ctx, provider, logout),
  };
}

const belowMount = (url: string) =>
  url.startsWith(METADATA_PATH) ? "/.well-known/oauth-authorization-server" : url.slice(MOUNT.length);

/** An API is told what the account may do now, and not what it could do when the token was issued. */
function addCurrentRights(answer?: { active?: boolean }): void {
  if (answer?.active) Object.assign(answer, rightsOf(currentHolder().visit.account));
}

/** The library has no setting for these, so its methods are replaced. That is why its version is pinned. */
function adaptModels({ Client, RefreshToken }: Provider): void {
  Client.prototype.compareClientSecret = function (given) {
    return sameSecret(hashSecret(exchange().ctx, given), this.clientSecret ?? "");
  };
  Client.prototype.redirectUriAllowed = (uri) => allowsUri(currentClient(), "redirectUris", uri);
  Client.prototype.postLogoutRedirectUriAllowed = (uri) => allowsUri(currentClient(), "postLogoutUris", uri);
  Object.assign(RefreshToken.prototype, {
    generateTokenId() {
      const spent = Provider.ctx?.oidc.entities.RotatedRefreshToken;
      return spent ? nextRefreshToken(exchange().ctx, spent.jti) : randomToken();
    },
  });
}

function observe(provider: Provider): void {
  const count = (grant: unknown) => exchange().ctx.metrics.grants.inc({ grant: String(grant) });
  provider.on("grant.success", ({ oidc }) => count(oidc.params?.grant_type));
  provider.on("server_error", (_koa, err) => void (exchange().fault = err));
  // Koa would print the error's message, which may quote the request.
  provider.silent = true;
}
