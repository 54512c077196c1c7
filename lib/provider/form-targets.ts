// Browsers apply a page's `form-action` policy to every redirect after a form, and our forms may redirect to a
// client. So a cookie lists the clients that have sent this browser here, and the policy allows those.
import type { Context, Services } from "#lib/model/context";
import { sameSecret } from "#lib/platform/keys";
import { PARTIAL_COOKIE_SECONDS } from "#lib/session/cookies";

export const FORM_TARGETS_COOKIE = "sites";
/** How many tabs can each wait for a different site. */
const KEPT = 5;

const signature = ({ keys }: Services, targets: string[]) => keys.hash("form-targets", ...targets);

/** The origins, or apps' schemes, in the cookie. */
export function formTargets(services: Services, cookie: string | undefined): string[] {
  if (!cookie) return [];
  const [signed = "", ...targets] = cookie.split("|");
  return sameSecret(signed, signature(services, targets)) ? targets : [];
}

/** `uri` must be one that a client has registered. */
export function allowFormTarget(ctx: Context, uri: string): void {
  const { origin, protocol, hostname } = new URL(uri);
  // A policy has no way to write an IPv6 address.
  const target = origin === "null" || hostname.startsWith("[") ? protocol : origin;
  const known = formTargets(ctx, ctx.cookies.get(FORM_TARGETS_COOKIE));
  const targets = [...new Set([target, ...known])].slice(0, KEPT);
  const signed = [signature(ctx, targets), ...targets].join("|");
  ctx.cookies.set(FORM_TARGETS_COOKIE, signed, PARTIAL_COOKIE_SECONDS);
}
