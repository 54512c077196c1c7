// Third parties publish builds of Node and PostgreSQL on npm. They let `npm start` work on a machine that has
// neither. They are not dependencies of the project, so a machine with its own programs never downloads them.
import { cpSync, existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { digestOf, say, step, unlessDone } from "./set-up.mjs";

const COPIES_FOLDER = ".npm-copies";
const OLDEST_NODE = 24;

/**
 * Installs the copy of `program` under `root`, unless it is there already, and returns its node_modules.
 * bin/npm-copies/ pins the exact version and checksum for each kind of machine; npm picks the one that fits.
 */
export function installNpmCopy(root, program, reason) {
  const pins = path.join("bin/npm-copies", program);
  const folder = path.join(COPIES_FOLDER, program);
  unlessDone(root, path.join(folder, "installed"), digestOf(root, [pins]), () => {
    say(`${reason} Installing a third party's build of it from npm…`);
    const prefix = path.join(root, folder);
    cpSync(path.join(root, pins), prefix, { recursive: true });
    const flags = ["--ignore-scripts", "--include=optional", "--no-audit", "--no-fund"];
    step("npm", ["install", "--prefix", ".", ...flags], { cwd: prefix });
    // npm says nothing when it cannot get an optional package.
    if (packagesIn(path.join(prefix, "node_modules")).length > 0) return;
    say(
      `Set-up stopped: npm could not get ${program} for this machine. Please install it yourself.`,
      "fatal",
    );
    process.exit(1);
  });
  return path.join(root, folder, "node_modules");
}

export const isNpmCopy = (programPath) => programPath.split(path.sep).includes(COPIES_FOLDER);

/** The Node to run the project on: the one that runs this file if it is new enough, else npm's copy. */
export function chooseNode(root) {
  // Earlier releases kept a Node in node_modules. It may be running this file, and be gone after the install.
  if (parseInt(process.versions.node) >= OLDEST_NODE && existsSync(process.execPath)) return process.execPath;
  const modules = installNpmCopy(root, "node", `Node ${OLDEST_NODE} or later was not found.`);
  const [name] = packagesIn(modules);
  return path.join(modules, name, "bin", process.platform === "win32" ? "node.exe" : "node");
}

function packagesIn(folder) {
  if (!existsSync(folder)) return [];
  const hasFiles = (name) => !name.startsWith(".") && readdirSync(path.join(folder, name)).length > 0;
  return readdirSync(folder).filter(hasFiles);
}
