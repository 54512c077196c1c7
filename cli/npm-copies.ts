import type { Config } from "#lib/platform/config";
import { installedPrograms } from "#lib/platform/database/postgres-programs";
import { isNpmCopy } from "../bin/npm-copies.mjs";

/** What `start` and `doctor` tell the operator if Node or PostgreSQL is a third party's build from npm. */
export function npmCopiesWarning({ DATABASE_URL, DATA_DIR }: Config): string | null {
  const copies = [
    ...(isNpmCopy(process.execPath) ? ["Node"] : []),
    ...(DATABASE_URL || installedPrograms(DATA_DIR) ? [] : ["PostgreSQL"]),
  ].join(" and ");
  if (!copies) return null;
  return `Running on a third party's build of ${copies} from npm. For a live site, install your own: see docs/running/deployment.md.`;
}
