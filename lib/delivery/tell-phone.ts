import { openSecret } from "#lib/accounts/factors";
import type { Factor } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Push, PushSubscription } from "#lib/model/senders";
import { spend } from "#lib/throttle/budget";
import { textBudgets } from "#lib/throttle/codes";

/** Twilio keeps a text for no longer than this. */
const LONGEST_TEXT_SECONDS = 36_000;

interface Warning {
  /** Each topic's texts are counted apart from the number's codes, which a stranger could use up first. */
  topic: "recovery" | "pass";
  text: string;
  push: Push["payload"];
  validSeconds: number;
}

/** Warns the owner by text or by push, whichever this factor takes. It throws if the job should be tried again. */
export async function tellPhone(ctx: Context, phone: Factor, warning: Warning): Promise<void> {
  // A paired phone that takes no notifications has no secret.
  if (!phone.secret) return;
  const secret = openSecret(ctx.keys, phone);
  const { topic, text, push, validSeconds } = warning;
  const sendText = async () => {
    if ((await spend(ctx, textBudgets(ctx, secret, topic))) > 0) return "failed";
    const seconds = Math.min(validSeconds, LONGEST_TEXT_SECONDS);
    return ctx.senders.sms?.({ to: secret, accountId: phone.accountId, body: text, validSeconds: seconds });
  };
  const sendPush = () =>
    ctx.senders.push({ subscription: JSON.parse(secret) as PushSubscription, payload: push, validSeconds });
  const result = await (phone.type === "SMS" ? sendText() : sendPush());
  if (result === "failed") throw new Error("The warning did not reach the phone");
}
