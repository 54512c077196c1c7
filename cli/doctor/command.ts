import { loadConfig, type Config } from "#lib/platform/config";
import { OperatorError } from "#lib/platform/operator-error";
import type { Clock } from "#lib/platform/time";
import type { Command } from "../command.ts";
import { databaseChecks } from "./database.ts";
import { failed, reasonOf, type Finding } from "./finding.ts";
import { checkSmtp, checkTwilio } from "./services.ts";
import { checkLocations, checkSettings } from "./settings.ts";
import { ssoChecks } from "./sso.ts";
import { readRecipient, sendTestMessage, type Recipient } from "./test-message.ts";
import { themeChecks } from "./theme.ts";
import { checkWebhook } from "./webhook.ts";

type Report = ({ name: string } & Finding)[];

const findingFor = (fault: unknown) =>
  failed(fault instanceof OperatorError ? fault.message : reasonOf(fault));

/** Tries each configured part in turn. One that fails does not stop the next. */
export async function examine(
  env: Record<string, string | undefined>,
  { recipient, now = Date.now }: { recipient?: Recipient; now?: Clock } = {},
): Promise<Report> {
  let config: Config;
  try {
    config = loadConfig(env);
  } catch (fault) {
    return [{ name: "settings", ...findingFor(fault) }];
  }

  await using closing = new AsyncDisposableStack();
  const checks: Record<string, (config: Config) => Promise<Finding> | Finding> = {
    settings: checkSettings,
    ...databaseChecks(config, now, closing),
    smtp: checkSmtp,
    twilio: checkTwilio,
    webhook: () => checkWebhook(config, now),
    ...ssoChecks(config),
    ...themeChecks(config),
    locations: checkLocations,
    ...(recipient && { message: () => sendTestMessage(config, recipient) }),
  };
  const report: Report = [];
  for (const [name, check] of Object.entries(checks)) {
    report.push({ name, ...(await Promise.try(check, config).catch(findingFor)) });
  }
  return report;
}

export const doctorCommand: Command = {
  name: "doctor",
  usage: "[--send-to ADDRESS|NUMBER] [--json]",
  summary: "Tries each configured part, and says what is wrong and how to mend it.",
  options: { "send-to": { type: "string" }, json: { type: "boolean" } },
  async run({ "send-to": sendTo, json }) {
    const recipient = typeof sendTo === "string" ? readRecipient(sendTo) : undefined;
    const checks = await examine(process.env, { recipient });
    const ok = checks.every(({ status }) => status !== "failed");
    const lines = checks.map(
      ({ name, status, message }) => `${status.padEnd(8)} ${name.padEnd(10)} ${message}`,
    );
    console.log(json ? JSON.stringify({ ok, checks }) : lines.join("\n"));
    if (!ok) process.exitCode = 1;
  },
};
