import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { OperatorError } from "#lib/platform/operator-error";
import { findPrograms, type Programs } from "./postgres-programs.ts";

type Command = [program: string, args: string[]];

export interface PostgresBinaries {
  command(program: keyof Programs, args: string[]): Command;
  /** Gives a folder to the user that PostgreSQL will run as. */
  handOver(folder: string): void;
}

/**
 * PostgreSQL refuses to run as root, and another user may not be able to enter the project's folder.
 * Both of these give it another user id and leave it root's access to files.
 */
const WAYS_OUT_OF_ROOT = [
  { owner: 0, wrapper: "unshare --user --map-user=1000 --map-group=1000" },
  {
    owner: 65534,
    wrapper:
      "setpriv --reuid=65534 --regid=65534 --clear-groups --securebits=+no_setuid_fixup " +
      "--inh-caps=+dac_override --ambient-caps=+dac_override",
  },
];

/** How to run PostgreSQL for this data folder, as whichever user we are. */
export async function findPostgresBinaries(dataDir: string): Promise<PostgresBinaries> {
  const programs = await findPrograms(dataDir);
  if (process.getuid?.() !== 0) return { command: (name, args) => [programs[name], args], handOver() {} };

  for (const { owner, wrapper } of WAYS_OUT_OF_ROOT) {
    const [program = "", ...flags] = wrapper.split(" ");
    const command: PostgresBinaries["command"] = (name, args) => [
      program,
      [...flags, programs[name], ...args],
    ];
    if (spawnSync(...command("postgres", ["--version"])).status !== 0) continue;
    return {
      command,
      handOver(folder) {
        if (statSync(folder).uid !== owner) spawnSync("chown", ["-R", `${owner}:${owner}`, folder]);
      },
    };
  }
  throw new OperatorError("PostgreSQL cannot run as root here. Start as another user, or set DATABASE_URL.");
}
