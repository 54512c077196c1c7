// Sends webhooks as standardwebhooks.com describes them.
import { createHmac } from "node:crypto";
import { WEBHOOK_JOB, type WebhookJob } from "#lib/accounts/webhooks";
import type { JobHandler, Services } from "#lib/model/context";
import { SECOND } from "#lib/platform/time";
import { inTurn } from "#lib/platform/turns";
import { loginIn } from "./url-login.ts";

/** Throws unless WEBHOOK_URL answers with a status from 200 to 299. */
export async function postWebhook(
  { config, now }: Pick<Services, "config" | "now">,
  id: string,
  body: string,
) {
  if (!config.WEBHOOK_URL || !config.WEBHOOK_SECRET)
    throw new Error("WEBHOOK_URL is not set on this instance");
  const timestamp = String(Math.floor(now() / SECOND));
  const key = Buffer.from(config.WEBHOOK_SECRET.replace("whsec_", ""), "base64");
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");

  // `fetch` refuses a URL with a password, and would put that URL in its error, and so in our log.
  const url = new URL(config.WEBHOOK_URL);
  const login = loginIn(url);
  url.username = url.password = "";

  const response = await fetch(url, {
    method: "POST",
    body,
    headers: {
      "content-type": "application/json",
      "webhook-id": id,
      "webhook-timestamp": timestamp,
      "webhook-signature": `v1,${signature}`,
      ...(login && {
        authorization: `Basic ${Buffer.from(`${login.user}:${login.pass}`).toString("base64")}`,
      }),
    },
    // Readers' details go to the configured URL and nowhere else.
    redirect: "manual",
    signal: AbortSignal.timeout(config.DELIVERY_TIMEOUT_SECONDS * SECOND),
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`WEBHOOK_URL answered with status ${response.status}`);
}

export const sendWebhook: JobHandler = async (ctx, job) => {
  const { webhookId, sealedBody } = job.data as WebhookJob;
  const body = ctx.keys.open(sealedBody, WEBHOOK_JOB);
  const { data } = JSON.parse(body) as { data: { id: string } };
  let result = "failed";
  try {
    // One account's webhooks go one after the other, so that they arrive in order unless one has to be retried.
    await inTurn(`webhook ${data.id}`, () => postWebhook(ctx, webhookId, body));
    result = "sent";
  } finally {
    ctx.metrics.deliveries.inc({ channel: "webhook", result });
  }
};
