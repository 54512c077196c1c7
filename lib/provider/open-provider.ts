import type { JobHandler, Services } from "#lib/model/context";
import type { Config } from "#lib/platform/config";
import { lookUp } from "./look-up.ts";
import type { Protocol } from "./protocol/protocol.ts";
import { openSigningKeys, sealedSigningKeys } from "./signing-keys.ts";

// One provider for each site in this process, found by the site's settings object. Only `server/` loads this file,
// never Next's bundle.
const made = new WeakMap<Config, { keysVersion: string; protocol: Protocol }>();

/**
 * Null until the first client is registered, and until then the library is not even loaded.
 * Every request reads `keysVersion`, so that a rotation of the keys reaches all instances at once.
 */
export async function openProvider(services: Services, keysVersion: string | null): Promise<Protocol | null> {
  const current = () =>
    made.get(services.config)?.keysVersion === keysVersion ? made.get(services.config) : null;
  if (!keysVersion) return null;
  if (!current()) {
    const { createProtocol } = await import("./protocol/protocol.ts");
    const sealed = await sealedSigningKeys(services);
    // Another request may have made it while this one waited.
    if (sealed && !current()) {
      const protocol = createProtocol(services.config, openSigningKeys(services, sealed));
      made.set(services.config, { keysVersion, protocol });
    }
  }
  return current()?.protocol ?? null;
}

/** What the trigger on client_sessions writes. A job that release 0.2.0 queued has no `uri`. */
type LogoutJob = Record<"clientId" | "sub" | "sid", string> & { uri?: string };

export const sendLogout: JobHandler = async (ctx, { data }) => {
  const { clientId, uri: queuedUri, sub, sid } = data as LogoutJob;
  const { keysVersion, client } = await lookUp(ctx, { clientId });
  // A client that has been removed is told at the URI that it had. Otherwise a corrected URI takes effect.
  const uri = client ? client.backchannelLogoutUri : queuedUri;
  if (uri) await (await openProvider(ctx, keysVersion))?.sendLogout(ctx, { clientId, uri, sub, sid });
};
