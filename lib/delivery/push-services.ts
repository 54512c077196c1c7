import { createECDH } from "node:crypto";
import type { Config } from "#lib/platform/config";
import type { Keys } from "#lib/platform/keys";

/**
 * A phone chooses the URL we post to, so it must be a known push service. An entry is a host name,
 * `*.` and a domain, or a whole origin for a service on another port.
 */
export function isPushService({ PUSH_SERVICES }: Config, endpoint: string): boolean {
  const url = URL.parse(endpoint);
  if (!url || url.username || url.password) return false;
  return PUSH_SERVICES.some((entry) => {
    if (entry.includes("://")) return url.origin === entry;
    if (url.protocol !== "https:" || url.port) return false;
    return entry.startsWith("*.") ? url.hostname.endsWith(entry.slice(1)) : url.hostname === entry;
  });
}

/** Derived from the hashing key: every instance agrees on it, and subscriptions outlive a rotation. */
export function vapidKeys(keys: Keys): { publicKey: string; privateKey: string } {
  const privateKey = keys.hash("vapid");
  const curve = createECDH("prime256v1");
  curve.setPrivateKey(privateKey, "base64url");
  return { publicKey: curve.getPublicKey("base64url"), privateKey };
}
