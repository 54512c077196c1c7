import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { findPackageJSON } from "node:module";
import path from "node:path";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import { digestOf, say, step, unlessDone } from "../bin/set-up.mjs";
import manifest from "../package.json" with { type: "json" };
import { compressStaticFiles } from "../server/static-files.ts";

const SITE_SOURCES = ["app", "components", "lib", "messages", "next.config.ts", "package-lock.json"];

export function toolPath(name: string, script: string): string {
  return path.join(path.dirname(findPackageJSON(name, import.meta.url) ?? ""), script);
}

/** Runs a package's script on this Node, and exits if it fails. */
export function runTool(name: string, script: string, args: string[]): void {
  const { status } = spawnSync(process.execPath, [toolPath(name, script), ...args], {
    cwd: PROJECT_ROOT,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * Prisma's command-line tool is 200 MB, so only a clone has it, and `npm pack` puts the generated client in
 * the tarball. A package that was installed straight from Git has neither, and lets npm fetch the tool.
 */
export function generateClient(): void {
  const version = manifest.dependencies["@prisma/client"];
  const wanted = `${version} ${digestOf(PROJECT_ROOT, ["prisma/schema"])}`;
  unlessDone(PROJECT_ROOT, "lib/generated/generated-from", wanted, () => {
    const tool = path.join(PROJECT_ROOT, "node_modules/prisma/build/index.js");
    const fetched = ["exec", "--yes", "--ignore-scripts", "--", `prisma@${version}`];
    if (existsSync(tool)) step(process.execPath, [tool, "generate"], { cwd: PROJECT_ROOT });
    else step("npm", [...fetched, "generate"], { cwd: PROJECT_ROOT });
  });
}

/**
 * Next names a build and its server actions at random, so a form served by one machine would be unknown
 * to the next. Here both names follow from the sources. The key need not be secret: it would encrypt what
 * an action closes over, and every action of this site stands at the top of its module.
 */
export function buildSite(): void {
  const sources = digestOf(PROJECT_ROOT, SITE_SOURCES);
  const key =
    process.env.NEXT_SERVER_ACTIONS_ENCRYPTION_KEY ?? Buffer.from(sources, "hex").toString("base64");
  const id = createHash("sha256").update(sources).update(key).digest("hex").slice(0, 20);
  const env = { ...process.env, NEXT_SERVER_ACTIONS_ENCRYPTION_KEY: key, PRESSPASS_BUILD_ID: id };
  unlessDone(PROJECT_ROOT, ".next/built-from", id, () => {
    say("Building the site…");
    step(process.execPath, [toolPath("next", "dist/bin/next"), "build"], { cwd: PROJECT_ROOT, env });
    compressStaticFiles(PROJECT_ROOT);
  });
}
