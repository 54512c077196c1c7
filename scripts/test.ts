import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import { buildSite, runTool } from "./tasks.ts";

// `npm test` runs everything; `npm test -- unit|e2e [filters]` runs one half; `watch` reruns the unit half.
const [half, ...filters] = process.argv.slice(2);

if (![undefined, "unit", "e2e", "watch"].includes(half)) {
  console.error("Usage: npm test [-- unit|e2e|watch [filters]]");
  process.exit(2);
}
// A run starts dozens of processes that load the same modules. With this, only the first compiles them.
process.env.NODE_COMPILE_CACHE ??= path.join(PROJECT_ROOT, "node_modules/.cache/node");

// A build keeps only one core busy, so the whole suite builds while the unit tests run.
const buildMeanwhile = () =>
  once(spawn(process.execPath, ["cli/main.ts", "build"], { cwd: PROJECT_ROOT, stdio: "ignore" }), "exit");
const building = half === undefined && buildMeanwhile();

if (half !== "e2e") runTool("vitest", "vitest.mjs", [half === "watch" ? "watch" : "run", ...filters]);
if (half === undefined || half === "e2e") {
  await building;
  // Does nothing if that build went well. If it failed, this one fails too and shows why.
  buildSite();
  runTool("@playwright/test", "cli.js", ["test", ...filters]);
}
