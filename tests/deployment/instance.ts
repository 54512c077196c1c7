import { spawn } from "node:child_process";
import { once } from "node:events";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import { SERVER_FLAGS } from "../../bin/launch.mjs";
import { COMPILE_CACHE } from "../support/compile-cache.ts";

/** `presspass start` in a process of its own. `lines` collects all that it prints, on either stream. */
export async function startInstance(env, lines = [], checkout = PROJECT_ROOT) {
  const child = spawn(process.execPath, [...SERVER_FLAGS, "cli/main.ts", "start"], {
    cwd: checkout,
    env: { PATH: process.env.PATH, ...COMPILE_CACHE, ...env },
    // The channel closes with this process, so that a failed run leaves no site behind.
    stdio: ["ignore", "pipe", "pipe", "ipc"],
  });
  const exited = once(child, "exit").then(([code]) => code);
  await new Promise((ready, fail) => {
    for (const stream of [child.stdout, child.stderr]) {
      let rest = "";
      stream.setEncoding("utf8").on("data", (text) => {
        const whole = (rest + text).split("\n");
        rest = whole.pop();
        lines.push(...whole);
        if (whole.some((line) => /"msg":"ready"| is ready at /.test(line))) ready(null);
      });
    }
    exited.then(() => fail(new Error(`The instance did not start:\n${lines.slice(-20).join("\n")}`)));
  });
  return {
    port: Number(env.PORT),
    url: `http://127.0.0.1:${env.PORT}`,
    /** Resolves to the exit code. */
    stop: (signal = "SIGTERM") => (child.kill(signal), exited),
  };
}
