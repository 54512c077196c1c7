import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import { digestOf, unlessDone } from "./set-up.mjs";

const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

/**
 * Node strips no types under node_modules, and a build has no business there. So an installed package
 * copies itself to DATA_DIR/releases/<version>-<digest>/presspass, and links to the packages that npm
 * installed around it. A new version, or new dependencies, get a new folder.
 */
export function unpackRelease(installed) {
  const around = path.dirname(installed);
  const { version, files } = readJson(path.join(installed, "package.json"));
  const sources = ["package.json", ...files.filter((entry) => !entry.startsWith("!"))];
  const digest = digestOf(installed, [...sources, "../.package-lock.json"]);
  const dataDir = path.resolve(process.env.DATA_DIR?.trim() || ".data");
  const release = path.join(dataDir, "releases", `${version}-${digest.slice(0, 12)}`);
  const root = path.join(release, "presspass");

  mkdirSync(root, { recursive: true, mode: 0o700 });
  unlessDone(release, "unpacked-from", installed, () => {
    for (const entry of sources.filter((each) => existsSync(path.join(installed, each)))) {
      cpSync(path.join(installed, entry), path.join(root, entry), { recursive: true });
    }
    link(around, path.join(release, "node_modules"));
    link(path.join(installed, "node_modules"), path.join(root, "node_modules"));
  });
  // The bundler follows no link that leads out of its root.
  process.env.PRESSPASS_BUILD_ROOT = commonFolder(release, around);
  return root;
}

function link(target, name) {
  rmSync(name, { force: true });
  if (existsSync(target)) symlinkSync(target, name, "junction");
}

function commonFolder(folder, other) {
  const isOutside = path.relative(folder, other).split(path.sep)[0] === "..";
  return isOutside ? commonFolder(path.dirname(folder), other) : folder;
}
