import { execFile } from "node:child_process";
import { COMPILE_CACHE } from "../support/compile-cache.ts";
import { SECRET_KEY } from "../support/world.ts";

/** Runs a command as an operator does, in a process of its own, on this world's database. */
export const commandsIn =
  (world) =>
  (args, settings = {}) => {
    const env = {
      ...COMPILE_CACHE,
      DATABASE_URL: world.runtime.databaseUrl,
      SECRET_KEYS: SECRET_KEY,
      ...settings,
    };
    return new Promise((resolve) =>
      execFile(process.execPath, ["cli/main.ts", ...args.split(" ")], { env }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      ),
    );
  };
