// Follows docs/running/deployment.md word for word: root installs, and the unit's user builds and serves.
// It needs root. It runs in a mount namespace of its own, so the machine's users and folders stay as they are.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { PROJECT_ROOT } from "#lib/platform/project-root";

assert.equal(process.getuid(), 0, "The deployment page is followed as root, so this test must be too.");

/** What the page writes to. Each gets a layer that takes the changes. */
const COVERED = ["/etc", "/opt", "/srv"];

const scratch = mkdtempSync(path.join(tmpdir(), "presspass-install-"));
try {
  const pack = ["pack", "--silent", "--pack-destination", scratch];
  const tarball = execFileSync("npm", pack, { cwd: PROJECT_ROOT, encoding: "utf8" }).trim();
  const mounts = COVERED.map((folder) => {
    const [upper, work] = ["changes", "work"].map((name) => path.join(scratch, folder, name));
    for (const each of [upper, work]) mkdirSync(each, { recursive: true });
    return `mount -t overlay overlay -o lowerdir=${folder},upperdir=${upper},workdir=${work} ${folder}`;
  });
  const follow = [
    process.execPath,
    path.join(import.meta.dirname, "follow-page.ts"),
    path.join(scratch, tarball),
  ];
  const script = `${mounts.join(" && ")} && exec "$@"`;
  const namespace = ["--mount", "--propagation=private", "sh", "-c", script, "sh"];
  process.exitCode = spawnSync("unshare", [...namespace, ...follow], { stdio: "inherit" }).status ?? 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
