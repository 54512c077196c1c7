import { z } from "zod";
import { Refused } from "#lib/delivery/refused";
import { smtpTransport } from "#lib/delivery/smtp";
import { callTwilio } from "#lib/delivery/twilio";
import type { Config } from "#lib/platform/config";
import { adviceFor, failed, ok, reasonOf, skipped, warning, type Finding } from "./finding.ts";

const twilioAccount = z.object({ status: z.string(), type: z.string() });

export async function checkSmtp(config: Config): Promise<Finding> {
  if (!config.SMTP_URL) {
    return config.mode === "local"
      ? skipped("SMTP_URL is not set. Mail lands on /test/outbox.")
      : warning("Nobody can sign up, reset a password or get a notice. Set SMTP_URL.");
  }
  const { host, username } = new URL(config.SMTP_URL);
  try {
    await smtpTransport(config, config.SMTP_URL).verify();
    return ok(username ? `${host} accepts the log-in.` : `${host} answers.`);
  } catch (fault) {
    const { code, responseCode } = fault as { code?: string; responseCode?: number };
    return failed(
      code === "EAUTH"
        ? `${host} refuses the log-in (${responseCode}). Check the user and password in SMTP_URL, and write a % in them as %25.`
        : `${host} cannot be used (${reasonOf(fault)}). ${adviceFor(fault, "Check SMTP_URL: port 465 takes smtps://, and 587 takes smtp://.")}`,
    );
  }
}

export async function checkTwilio(config: Config): Promise<Finding> {
  if (!config.TWILIO_ACCOUNT_SID) return skipped("TWILIO_ACCOUNT_SID is not set.");
  try {
    const { status, type } = twilioAccount.parse(await callTwilio(config, ""));
    if (status !== "active") return failed(`The account is ${status}. See its billing in Twilio's console.`);
    if (type === "Trial")
      return warning("A trial account texts only numbers that it has verified. Upgrade it.");
    return ok("The credentials are accepted.");
  } catch (fault) {
    return failed(
      fault instanceof Refused && /^HTTP_40[134]/.test(fault.code)
        ? `The credentials are refused (${fault.code}). Copy TWILIO_ACCOUNT_SID and TWILIO_AUTH_TOKEN from Twilio's console.`
        : `Twilio gave no usable answer (${fault instanceof Refused ? fault.code : reasonOf(fault)}). Check TWILIO_BASE_URL and the firewall.`,
    );
  }
}
