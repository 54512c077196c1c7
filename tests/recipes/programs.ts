import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "@playwright/test";
import { PROJECT_ROOT } from "#lib/platform/project-root";

export const recipe = (name) => readFileSync(path.join(PROJECT_ROOT, "docs/connecting", name), "utf8");

/** A temporary folder with these files, which `started` removes. */
export function folderWith(started, files) {
  const root = mkdtempSync(path.join(tmpdir(), "presspass-recipe-"));
  started.defer(() => rmSync(root, { recursive: true, force: true }));
  // Started by root, nginx reads its pages as nobody.
  chmodSync(root, 0o755);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  }
  return root;
}

/** Runs a server until `started` ends, and waits until it answers at `url`. */
export async function serve(started, url, [program, ...args], { cwd, env = {} }) {
  const server = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "ignore", "inherit"],
  });
  const exited = once(server, "exit");
  await once(server, "spawn");
  started.defer(() => (server.kill(), exited));
  await expect(() => fetch(url)).toPass({ timeout: 30_000 });
}
