import { loadConfig, type Config } from "#lib/platform/config";
import { loadTheme } from "#lib/theme/theme";
import { buildSite } from "../scripts/tasks.ts";
import { listen } from "../server/listen.ts";
import type { Command } from "./command.ts";
import { npmCopiesWarning } from "./npm-copies.ts";

export const stopAsked = () =>
  new Promise((resolve) => {
    for (const event of ["SIGINT", "SIGTERM", "SIGHUP", "disconnect"]) process.on(event, resolve);
  });

export const startCommand: Command = {
  name: "start",
  usage: "",
  summary: "Builds if needed, starts the database, migrates and serves.",
  async run() {
    const config = loadConfig(process.env);
    // A broken theme and a busy port are reported now, not after a build.
    await loadTheme(config);
    await (await listen(config, (_, response) => response.destroy())).close();
    buildSite();

    const stopping = stopAsked();
    const { startSite } = await import("../server/site.ts");
    const site = await startSite(config);
    const warning = npmCopiesWarning(config);
    if (warning) site.runtime.services.log.warn(warning);
    if (config.mode === "local") console.log(welcome(config));
    else site.runtime.services.log.info({ url: config.APP_URL, port: config.PORT }, "ready");

    await stopping;
    await site.stop();
    process.exit(0);
  },
};

export const buildCommand: Command = {
  name: "build",
  usage: "",
  summary: "Builds the site ahead of time, so that the next start takes seconds.",
  run: async () => buildSite(),
};

export function welcome({ PAPER_NAME, APP_URL, DATABASE_URL }: Config): string {
  return [
    `\n${PAPER_NAME} is ready at ${APP_URL}`,
    ...(DATABASE_URL ? [] : [`  Demo accounts and their codes  ${APP_URL}/test/accounts`]),
    `  Simulator                      ${APP_URL}/test/verify-mfa`,
    `  Mail and text messages         ${APP_URL}/test/outbox`,
    `  A preview of every message     ${APP_URL}/test/messages`,
    "Press Ctrl-C to stop.\n",
  ].join("\n");
}
