import { parsePhoneNumberFromString } from "libphonenumber-js";
import { emailAddress } from "#lib/accounts/email-address";
import { composeMail, composeText } from "#lib/delivery/compose";
import { Refused } from "#lib/delivery/refused";
import { smtpSender } from "#lib/delivery/smtp";
import { twilioSender } from "#lib/delivery/twilio";
import { defaultLocale } from "#lib/i18n/locales";
import { installWording } from "#lib/i18n/wording";
import type { Config } from "#lib/platform/config";
import { OperatorError } from "#lib/platform/operator-error";
import { loadTheme } from "#lib/theme/theme";
import { failed, ok, reasonOf, type Finding } from "./finding.ts";

export type Recipient = { email: string } | { number: string };

export function readRecipient(typed: string): Recipient {
  const email = emailAddress.safeParse(typed).data;
  if (email) return { email };
  const number = parsePhoneNumberFromString(typed, { extract: false });
  if (number?.isValid()) return { number: number.number };
  throw new OperatorError("--send-to needs an e-mail address, or a phone number that begins with +.");
}

export async function sendTestMessage(config: Config, recipient: Recipient): Promise<Finding> {
  const theme = await loadTheme(config);
  installWording(theme.wording);
  const locale = defaultLocale();
  const isMail = "email" in recipient;
  try {
    if (isMail) {
      if (!config.SMTP_URL) return failed("Set SMTP_URL to send mail.");
      const mail = composeMail({ config, theme }, { email: recipient.email, locale }, "test", null);
      await smtpSender(config, config.SMTP_URL)(mail);
    } else {
      if (!config.TWILIO_ACCOUNT_SID) return failed("Set the TWILIO_ settings to send texts.");
      const body = composeText({ config }, locale, "test", null);
      await twilioSender(config)({ to: recipient.number, body, validSeconds: config.MFA_CODE_SECONDS });
    }
    return ok("The service took the message. See that it arrives.");
  } catch (fault) {
    if (!(fault instanceof Refused)) return failed(`It was not sent (${reasonOf(fault)}).`);
    const advice = {
      failed: `Check that the service lets us send as ${isMail ? "MAIL_FROM" : "TWILIO_FROM"}.`,
      gone: "The service cannot reach that recipient: check it, or try another.",
      "opted-out": "That phone once texted STOP: text START from it to TWILIO_FROM.",
    };
    return failed(`It was refused (${fault.code}). ${advice[fault.result]}`);
  }
}
