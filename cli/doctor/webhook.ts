import { randomUUID } from "node:crypto";
import { postWebhook } from "#lib/delivery/webhook";
import type { Config } from "#lib/platform/config";
import type { Clock } from "#lib/platform/time";
import { adviceFor, failed, ok, reasonOf, skipped, type Finding } from "./finding.ts";

export async function checkWebhook(config: Config, now: Clock): Promise<Finding> {
  if (!config.WEBHOOK_URL) return skipped("WEBHOOK_URL is not set.");
  const { host } = new URL(config.WEBHOOK_URL);
  const body = JSON.stringify({ type: "webhook.test", timestamp: new Date(now()), data: {} });
  try {
    await postWebhook({ config, now }, `msg_${randomUUID()}`, body);
    return ok(`${host} accepted a webhook of the type "webhook.test".`);
  } catch (fault) {
    const advice =
      "It must answer 2xx to a type that it does not know, without a redirect, and have the same WEBHOOK_SECRET.";
    return failed(`${host} did not accept a test webhook (${reasonOf(fault)}). ${adviceFor(fault, advice)}`);
  }
}
