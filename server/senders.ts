import { recordDelivery } from "#lib/delivery/deliveries";
import { outboxSenders } from "#lib/delivery/outbox";
import { Refused } from "#lib/delivery/refused";
import { smtpSender } from "#lib/delivery/smtp";
import { twilioSender } from "#lib/delivery/twilio";
import { webPushSender } from "#lib/delivery/web-push";
import type { Services } from "#lib/model/context";
import type { Mail, Sender, Senders, Sms } from "#lib/model/senders";

type Core = Pick<Services, "config" | "db" | "keys" | "now" | "log" | "metrics">;

export function createSenders(core: Core): Senders {
  const { config, log, metrics } = core;
  const observed =
    <Message>(channel: keyof Senders, send: Sender<Message>): Sender<Message> =>
    async (message) => {
      const result = await send(message).catch((err: unknown) => {
        log.warn({ err, channel }, "delivery failed");
        return err instanceof Refused ? err.result : "failed";
      });
      metrics.deliveries.inc({ channel, result });
      return result;
    };

  const recorded =
    <Message extends Mail | Sms>(send: Sender<Message>): Sender<Message> =>
    async (message) => {
      const result = await send(message);
      await recordDelivery(core, message, result);
      return result;
    };

  const outbox = config.mode === "local" ? outboxSenders(core) : null;
  const mail = config.SMTP_URL ? smtpSender(config, config.SMTP_URL) : outbox?.mail;
  const sms = config.TWILIO_ACCOUNT_SID ? twilioSender(config) : outbox?.sms;
  return {
    mail: mail ? recorded(observed("mail", mail)) : null,
    sms: sms ? recorded(observed("sms", sms)) : null,
    push: observed("push", webPushSender(core)),
  };
}
