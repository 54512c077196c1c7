import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { say, step, unlessDone } from "./set-up.mjs";

/** In a clone, the site runs where it stands, on the packages of its lock file. */
export function prepareCheckout(root) {
  const lockFile = readFileSync(path.join(root, "package-lock.json"));
  unlessDone(root, "node_modules/.installed", createHash("sha256").update(lockFile).digest("hex"), () => {
    say("Installing packages (first start only)…");
    // Some install scripts download from outside the registry, and we need none of them.
    step("npm", ["ci", "--ignore-scripts", "--include=dev", "--no-audit", "--no-fund"], { cwd: root });
  });
  return root;
}
