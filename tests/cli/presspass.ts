import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { vi } from "vitest";
import { OperatorError } from "#lib/platform/operator-error";
import { inTurn } from "#lib/platform/turns";
import { runCommand } from "../../cli/commands.ts";
import { COMPILE_CACHE } from "../support/compile-cache.ts";
import { SECRET_KEY } from "../support/world.ts";

const settingsOf = (world) => ({ DATABASE_URL: world.runtime.databaseUrl, SECRET_KEYS: SECRET_KEY });

/** Runs a command as an operator does, in a process of its own. That costs about a second. */
export const processesIn =
  (world) =>
  (...args) =>
    promisify(execFile)(process.execPath, ["cli/main.ts", ...args], {
      env: { ...COMPILE_CACHE, ...settingsOf(world) },
    });

/** Runs a command in the test's own process. Commands take turns, because each borrows its environment and output. */
export const commandsIn =
  (world) =>
  (args, settings = {}) =>
    inTurn("command", () => runHere(args.split(" "), { ...settingsOf(world), ...settings }));

async function runHere(args, env) {
  const output = { stdout: "", stderr: "" };
  const write = (stream, text) => ((output[stream] += text), true);
  const spies = [
    vi.spyOn(console, "log").mockImplementation((line) => write("stdout", `${line}\n`)),
    vi.spyOn(console, "error").mockImplementation((line) => write("stderr", `${line}\n`)),
    vi.spyOn(process.stdout, "write").mockImplementation((text) => write("stdout", text)),
    vi.spyOn(process.stderr, "write").mockImplementation((text) => write("stderr", text)),
  ];
  const ownEnv = process.env;
  process.env = env;
  try {
    await runCommand(args);
    return { code: 0, ...output };
  } catch (error) {
    if (!(error instanceof OperatorError)) throw error;
    console.error(error.message);
    return { code: 1, ...output };
  } finally {
    process.env = ownEnv;
    for (const spy of spies) spy.mockRestore();
  }
}
