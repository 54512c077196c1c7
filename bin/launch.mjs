import { spawn } from "node:child_process";
import { availableParallelism } from "node:os";
import path from "node:path";
import { prepareCheckout } from "./checkout.mjs";
import { chooseNode } from "./npm-copies.mjs";
import { say, step } from "./set-up.mjs";
import { unpackRelease } from "./unpack.mjs";

export const SERVER_FLAGS = [
  "--disable-warning=ExperimentalWarning",
  // Room for a page's garbage to die young, which costs least.
  "--max-semi-space-size=64",
  // On a machine with memory to spare, V8 lets old garbage pile up to four times the live heap.
  "--heap-growing-percent=50",
];

const MIB = 2 ** 20;
const hashingCores = Math.min(availableParallelism(), 16);

export const SERVER_ENV = {
  // Otherwise glibc keeps a password hash's 19 MiB for each thread that ever made one.
  MALLOC_ARENA_MAX: "1",
  // And it would hand those 19 MiB back after each hash, for the kernel to clear again before the next.
  MALLOC_MMAP_THRESHOLD_: String(32 * MIB),
  MALLOC_TRIM_THRESHOLD_: String(hashingCores * 32 * MIB),
  // A thread for each core that hashes, and two for other work.
  UV_THREADPOOL_SIZE: String(hashingCores + 2),
};

const SHELL_CHECK_MS = 500;

const here = path.dirname(import.meta.dirname);

/** Installs what is missing. Returns the folder that the project runs from, and the Node to run it on. */
function prepare() {
  try {
    const isInstalledPackage = path.basename(path.dirname(here)) === "node_modules";
    const root = isInstalledPackage ? unpackRelease(here) : prepareCheckout(here);
    return { root, node: chooseNode(root) };
  } catch (error) {
    if (!error.syscall) throw error;
    const advice =
      error.code === "EACCES"
        ? " Build and start as one user, who must own DATA_DIR and all in it. If root made it, run chown -R on it."
        : "";
    say(`Set-up stopped: ${error.path} cannot be used (${error.code}).${advice}`, "fatal");
    process.exit(1);
  }
}

/** npm hands a SIGTERM to the shell between it and us, which dies without passing it on. */
function stopWithShell(shell, child) {
  setInterval(() => process.ppid !== shell && child.kill("SIGTERM"), SHELL_CHECK_MS).unref();
}

/** Runs one of the project's TypeScript files on Node 24 or later, installing what is missing first. */
export function launch(script, args) {
  const { env, ppid: shell } = process;
  env.NEXT_TELEMETRY_DISABLED = "1";
  env.CHECKPOINT_DISABLE = "1";

  const { root, node } = prepare();
  // Any executable will do: naming one keeps Prisma from downloading an engine that we never run.
  env.PRISMA_SCHEMA_ENGINE_BINARY ??= node;
  // So that the tools we start find the same Node.
  if (node !== process.execPath) env.PATH = [path.dirname(node), env.PATH].join(path.delimiter);
  step(node, ["scripts/generate.ts"], { cwd: root });
  const child = spawn(node, [...SERVER_FLAGS, path.join(root, script), ...args], {
    // The channel closes if this process is killed outright, which tells a site to stop too.
    stdio: ["inherit", "inherit", "inherit", "ipc"],
    env: { ...SERVER_ENV, ...env },
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  if (["start", "dev", "npx"].includes(env.npm_lifecycle_event)) stopWithShell(shell, child);
  child.on("exit", (code) => process.exit(code ?? 1));
}
