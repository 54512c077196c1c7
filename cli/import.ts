import { statSync } from "node:fs";
import path from "node:path";
import { importUsers } from "#lib/import/import-users";
import { filesIn } from "#lib/import/read-file";
import { OperatorError } from "#lib/platform/operator-error";
import { printStream, withContext, type Command } from "./command.ts";
import { asJson, asText } from "./import-report.ts";

const BAR_WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

/** Draws on a terminal only, and only when the percentage moves. */
function progressBar() {
  let shown = "";
  const draw = (line: string) => {
    if (process.stderr.isTTY && line !== shown) process.stderr.write(CLEAR_LINE + (shown = line));
  };
  return {
    show(label: string, done: number, total: number) {
      const share = Math.min(1, done / total || 0);
      const bar = "█".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      draw(`${label.padEnd(10)}${bar} ${Math.floor(share * 100)}%`);
    },
    clear: () => draw(""),
  };
}

export const importCommand: Command = {
  name: "user import",
  usage:
    "FILE|FOLDER… [--dry-run] [--include-unverified] [--keep-ids] [--column NAME=FIELD…] [--update-only] [--webhooks] [--json]",
  summary: "Brings in another system's users, with their passwords and authenticator apps.",
  options: {
    "dry-run": { type: "boolean" },
    "include-unverified": { type: "boolean" },
    "keep-ids": { type: "boolean" },
    column: { type: "string", multiple: true },
    "update-only": { type: "boolean" },
    webhooks: { type: "boolean" },
    json: { type: "boolean" },
  },
  takesFiles: true,
  run(flags, names) {
    if (names.length === 0) throw new OperatorError("Name the file to import: user import FILE…");
    // npm runs a script from the project's root, wherever it was typed.
    const typedIn = process.env.npm_lifecycle_event === "cli" ? (process.env.INIT_CWD ?? ".") : ".";
    const files = names
      .map((name) => (path.relative(typedIn, ".") ? path.resolve(typedIn, name) : name))
      .flatMap(filesIn);
    const dryRun = flags["dry-run"] === true;

    return withContext(async (ctx) => {
      if (flags.webhooks && !ctx.config.WEBHOOK_URL)
        throw new OperatorError("--webhooks needs the setting WEBHOOK_URL.");
      const size = files.reduce((sum, file) => sum + statSync(file).size, 0);
      let read = 0;
      const bar = progressBar();
      using report = await importUsers(ctx, files, {
        dryRun,
        includeUnverified: flags["include-unverified"] === true,
        keepIds: flags["keep-ids"] === true,
        columns: flags.column as string[] | undefined,
        updateOnly: flags["update-only"] === true,
        webhooks: flags.webhooks === true,
        onRead: (bytes) => bar.show("Reading", (read += bytes), size),
        onWritten: (rows, total) => bar.show(dryRun ? "Checking" : "Importing", rows, total),
      }).finally(bar.clear);
      await printStream(flags.json ? asJson(report) : asText(report, dryRun));
    });
  },
};
