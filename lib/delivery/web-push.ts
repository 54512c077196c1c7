import QuickLRU from "quick-lru";
import { generateRequestDetails, getVapidHeaders } from "web-push";
import type { Services } from "#lib/model/context";
import type { Push, Sender } from "#lib/model/senders";
import { HOUR, SECOND } from "#lib/platform/time";
import { isPushService, vapidKeys } from "./push-services.ts";
import { Refused } from "./refused.ts";

// Apple asks for no more than one new token an hour. Each is good for 12.
const TOKEN_REUSED_MS = 6 * HOUR;

export function webPushSender({
  config,
  keys,
  now,
}: Pick<Services, "config" | "keys" | "now">): Sender<Push> {
  // Apple refuses a subject on localhost.
  const subject = config.mode === "local" ? "mailto:presspass@example.com" : config.APP_URL;
  const { publicKey, privateKey } = vapidKeys(keys);
  const tokens = new QuickLRU<string, { authorization: string; at: number }>({ maxSize: 100 });

  function authorizationFor(service: string): string {
    const kept = tokens.get(service);
    if (kept && now() - kept.at < TOKEN_REUSED_MS) return kept.authorization;
    const { Authorization } = getVapidHeaders(service, subject, publicKey, privateKey, "aes128gcm");
    tokens.set(service, { authorization: Authorization, at: now() });
    return Authorization;
  }

  return async ({ subscription, payload, validSeconds }) => {
    if (!isPushService(config, subscription.endpoint)) return "gone";
    // The library only encrypts. We send the request ourselves, so that one deadline covers all of it.
    const { endpoint, headers, body } = generateRequestDetails(subscription, JSON.stringify(payload), {
      TTL: validSeconds,
      urgency: "high",
    });
    const response = await fetch(endpoint, {
      method: "POST",
      headers: { ...headers, authorization: authorizationFor(new URL(endpoint).origin) },
      body: body && new Uint8Array(body),
      redirect: "error",
      signal: AbortSignal.timeout(config.DELIVERY_TIMEOUT_SECONDS * SECOND),
    });
    await response.body?.cancel();
    if (response.status === 404 || response.status === 410) return "gone";
    if (!response.ok) throw new Refused(`HTTP_${response.status}`);
    return "sent";
  };
}
