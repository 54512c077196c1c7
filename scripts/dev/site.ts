// The process that `run.ts` restarts.
import { readFileSync, watch } from "node:fs";
import path from "node:path";
import { MESSAGES } from "#lib/i18n/translator";
import { installedWording, installWording } from "#lib/i18n/wording";
import { loadConfig } from "#lib/platform/config";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import { stopAsked } from "../../cli/start.ts";
import { startSite } from "../../server/site.ts";

// Nothing is drained: the WebSocket for fast refresh would hold every restart up.
void stopAsked().then(() => process.exit(0));

// Mail is written outside Next's bundle, from a copy of the messages that Next does not refresh.
for (const [locale, messages] of Object.entries(MESSAGES)) {
  const folder = path.join(PROJECT_ROOT, "messages", locale);
  watch(folder, (_, file) => {
    if (!file?.endsWith(".json")) return;
    try {
      const texts: unknown = JSON.parse(readFileSync(path.join(folder, file), "utf8"));
      Object.assign(messages, { [path.basename(file, ".json")]: texts });
      // Translators are kept per wording, so a copy of it has them made afresh.
      installWording({ ...installedWording() });
    } catch {
      // Half saved, or mistyped, which Next shows in the browser.
    }
  });
}

await startSite(loadConfig(process.env), { dev: true });
process.send?.("ready");
