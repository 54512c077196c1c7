import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import type { Sender, Sms } from "#lib/model/senders";
import type { Config } from "#lib/platform/config";
import { SECOND } from "#lib/platform/time";
import { inGsmAlphabet } from "./gsm.ts";
import { Refused, type Failure } from "./refused.ts";

const RETRY_PAUSE_MS = 250;

/** Twilio's error codes for which trying again cannot help. */
const FINAL: Record<number, Failure> = {
  21211: "gone", // Not a number.
  21408: "gone", // A country that the Twilio account has not switched on.
  21610: "opted-out", // The reader once texted STOP.
  21612: "gone", // No route from our number to theirs.
  21614: "gone", // Not a mobile.
};

const twilioError = z.object({ code: z.int() });

/** Asks for `resource` under the account, and throws if Twilio refuses. With a form, it is a POST. */
export async function callTwilio(config: Config, resource: string, form?: URLSearchParams): Promise<unknown> {
  const { TWILIO_ACCOUNT_SID: sid = "", TWILIO_AUTH_TOKEN: token = "", TWILIO_BASE_URL: base } = config;
  const signal = AbortSignal.timeout(config.DELIVERY_TIMEOUT_SECONDS * SECOND);
  const ask = async () => {
    const response = await fetch(`${base.replace(/\/$/, "")}/2010-04-01/Accounts/${sid}${resource}.json`, {
      method: form ? "POST" : "GET",
      headers: { authorization: `Basic ${Buffer.from(`${sid}:${token}`).toString("base64")}` },
      body: form,
      redirect: "error",
      signal,
    });
    return { response, answer: (await response.json().catch(() => null)) as unknown };
  };

  const first = await ask();
  // A 429 was not processed, so it is safe to repeat. A time-out or a 500 may have sent the text.
  const { response, answer } = first.response.status === 429 ? await pause(RETRY_PAUSE_MS).then(ask) : first;
  if (response.ok) return answer;
  const code = twilioError.safeParse(answer).data?.code;
  throw code
    ? new Refused(`HTTP_${response.status}_${code}`, FINAL[code])
    : new Refused(`HTTP_${response.status}`);
}

export function twilioSender(config: Config): Sender<Sms> {
  const { TWILIO_FROM: from = "" } = config;
  const sender = /^MG[0-9a-f]{32}$/i.test(from) ? "MessagingServiceSid" : "From";

  return async ({ to, body, validSeconds }) => {
    const form = { To: to, [sender]: from, Body: inGsmAlphabet(body), ValidityPeriod: String(validSeconds) };
    await callTwilio(config, "/Messages", new URLSearchParams(form));
    return "sent";
  };
}
