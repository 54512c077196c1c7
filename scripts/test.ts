import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import { buildSite, runTool, toolPath } from "./tasks.ts";

const MOST_CORES = 6;

/** Starts a program on this Node. With "pipe", its output is returned instead of being shown. */
async function run(args: string[], stdio: "inherit" | "pipe") {
  const child = spawn(process.execPath, args, { cwd: PROJECT_ROOT, stdio });
  const streams = [child.stderr, child.stdout].filter((stream) => stream !== null);
  const [[status], ...output] = await Promise.all([once(child, "exit"), ...streams.map(buffer)]);
  return { passed: status === 0, output: Buffer.concat(output) };
}

/**
 * Every worker must load the product and warm up, so fewer workers do less work in all. With both halves side by side,
 * a few of them keep the cores busy from start to end.
 */
async function runBothHalves(): Promise<boolean> {
  const cores = Math.min(availableParallelism(), MOST_CORES);
  console.log("The unit tests run meanwhile. Their report comes last.");
  const unit = run([toolPath("vitest", "vitest.mjs"), "run", `--maxWorkers=${Math.ceil(cores / 2)}`], "pipe");
  const browser =
    (await run(["cli/main.ts", "build"], "inherit")).passed &&
    (await run([toolPath("@playwright/test", "cli.js"), "test", `--workers=${cores}`], "inherit")).passed;
  const { passed, output } = await unit;
  process.stdout.write(output);
  console.log(`Unit tests ${passed ? "passed" : "FAILED"}. Browser tests ${browser ? "passed" : "FAILED"}.`);
  return passed && browser;
}

// A run starts dozens of processes that load the same modules. With this, only the first compiles them.
process.env.NODE_COMPILE_CACHE ??= path.join(PROJECT_ROOT, "node_modules/.cache/node");

const [half, ...filters] = process.argv.slice(2);
if (half === undefined) {
  process.exitCode = (await runBothHalves()) ? 0 : 1;
} else if (half === "unit" || half === "watch") {
  runTool("vitest", "vitest.mjs", [half === "watch" ? "watch" : "run", ...filters]);
} else if (half === "e2e") {
  buildSite();
  runTool("@playwright/test", "cli.js", ["test", ...filters]);
} else {
  console.error("Usage: npm test [-- unit|e2e|watch [filters]]");
  process.exitCode = 2;
}
