// What the server entry hands to the code that Next bundles. Each of the two loads its own copy of this file.
import type { Runtime } from "#lib/model/runtime";

const RUNTIME = Symbol.for("presspass.runtime");
const shared = globalThis as { [RUNTIME]?: Runtime };

export function provideRuntime(runtime: Runtime): void {
  shared[RUNTIME] = runtime;
}

export function runtime(): Runtime {
  if (!shared[RUNTIME]) throw new Error("Start the site with `npm start`, not with Next's own command");
  return shared[RUNTIME];
}

/** Set by the server entry on every request, replacing whatever the client sent. */
export const HEADER = {
  ip: "x-presspass-address",
  /** "1" if the request came straight from this machine, through no proxy. */
  direct: "x-presspass-direct",
  requestId: "x-request-id",
  /** The path and query asked for. */
  path: "x-presspass-path",
} as const;

export const MAX_JSON_BYTES = 64 * 1024;
/** Keep `bodySizeLimit` in next.config.ts the same. */
export const MAX_FORM_BYTES = 256 * 1024;

/** `__Host-` keeps a sibling subdomain from planting a cookie. Browsers accept it only over https. */
export function cookieName(appUrl: string, name: string): string {
  return `${appUrl.startsWith("https:") ? "__Host-" : ""}presspass_${name}`;
}
