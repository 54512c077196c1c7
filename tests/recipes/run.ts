// `npm run test:recipes [-- nextjs|nginx]`: a browser goes through the recipes in docs/connecting, against the real programs.
import { spawnSync } from "node:child_process";
import { chromium } from "@playwright/test";
import { systemContext } from "#lib/model/context";
import { createClient } from "#lib/provider/clients";
import { readRegistration } from "#lib/provider/registration";
import { browserOptions } from "../../e2e/support/browser.ts";
import { startTestSite } from "../../e2e/support/site.ts";
import { buildSite } from "../../scripts/tasks.ts";
import { nextjsChecks } from "./nextjs.ts";
import { nginxChecks } from "./nginx.ts";

const RECIPES = { nginx: nginxChecks, nextjs: nextjsChecks };

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RECIPES);
if (!names.every((name) => name in RECIPES)) {
  console.error(`The recipes are: ${Object.keys(RECIPES).join(", ")}.`);
  process.exit(2);
}
if (
  names.includes("nginx") &&
  ["nginx", "oauth2-proxy"].some((program) => spawnSync(program, ["-h"]).error)
) {
  console.error("This needs nginx and oauth2-proxy on PATH. conda-forge has both.");
  process.exit(2);
}
buildSite();

await using started = new AsyncDisposableStack();
// The programs go by the real clock, so tokens must expire soon enough to wait for.
const site = started.adopt(await startTestSite({ PROVIDER_TOKEN_SECONDS: "10" }), ({ stop }) => stop());
const browser = started.adopt(await chromium.launch(await browserOptions()), (each) => each.close());
const command = systemContext(site.services, "command");
const register = (fields) => createClient(command, readRegistration(fields));

for (const name of names) {
  const checks = await RECIPES[name]({ started, site, command, browser, register });
  for (const [title, check] of Object.entries(checks)) {
    await check().then(
      () => console.log(`ok      ${name}: ${title}`),
      (error) => {
        console.error(`FAILED  ${name}: ${title}\n${error.stack}`);
        process.exitCode = 1;
      },
    );
  }
}
