import { spawn, spawnSync } from "node:child_process";
import {
  closeSync,
  existsSync,
  mkdtempSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import path from "node:path";
import { randomToken } from "#lib/platform/keys";
import { readOrCreate } from "#lib/platform/local-file";
import { OperatorError } from "#lib/platform/operator-error";
import { SECOND } from "#lib/platform/time";
import { findPostgresBinaries } from "./postgres-binaries.ts";

export const SUPERUSER = "presspass";
const PASSWORD_FILE = "postgres-password";

const clusterIn = (dataDir: string) => path.join(dataDir, "postgres");
const pidFileIn = (dataDir: string) => path.join(clusterIn(dataDir), "postmaster.pid");

/**
 * Makes the cluster unless it exists, and returns the superuser's password. It is built aside and moved into
 * place, so that an interrupted first start leaves no half-made cluster.
 */
export async function createCluster(dataDir: string): Promise<string> {
  const password = readOrCreate(dataDir, PASSWORD_FILE, randomToken);
  if (existsSync(clusterIn(dataDir))) return password;
  const passwordFile = path.join(dataDir, PASSWORD_FILE);
  const binaries = await findPostgresBinaries(dataDir);
  const draft = mkdtempSync(`${clusterIn(dataDir)}-`);
  try {
    binaries.handOver(draft);
    const flags = [`--username=${SUPERUSER}`, `--pwfile=${passwordFile}`, "--auth=scram-sha-256"];
    const { status, stderr } = spawnSync(
      ...binaries.command("initdb", ["-D", draft, ...flags, "--encoding=UTF8", "--locale=C"]),
    );
    if (status !== 0) throw new OperatorError(`PostgreSQL could not be set up: ${String(stderr).trim()}`);
    renameSync(draft, clusterIn(dataDir));
  } catch (error) {
    // Another process got there first.
    if (!existsSync(clusterIn(dataDir))) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return password;
}

/** Detached, so that Ctrl-C reaches the site first and requests under way can finish. */
export async function startCluster(dataDir: string, port: number): Promise<void> {
  const binaries = await findPostgresBinaries(dataDir);
  if (runningCluster(dataDir)) return;
  // A fresh file may be that of a server which another process is just starting.
  const writtenAt = statSync(pidFileIn(dataDir), { throwIfNoEntry: false })?.mtimeMs;
  if (writtenAt && Math.abs(Date.now() - writtenAt) > SECOND) rmSync(pidFileIn(dataDir), { force: true });
  binaries.handOver(clusterIn(dataDir));
  const settings = [
    `port=${port}`,
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    // Details of an error can quote a row.
    "log_error_verbosity=terse",
  ];
  const args = ["-D", clusterIn(dataDir), ...settings.flatMap((setting) => ["-c", setting])];
  const log = openSync(path.join(dataDir, "postgres.log"), "a", 0o600);
  spawn(...binaries.command("postgres", args), { detached: true, stdio: ["ignore", log, log] }).unref();
  closeSync(log);
}

export function runningCluster(dataDir: string): { pid: number; port: number } | null {
  try {
    const lines = readFileSync(pidFileIn(dataDir), "utf8").split("\n");
    const pid = Number(lines[0]);
    process.kill(pid, 0);
    // After a kill or a reboot, the id may be a zombie's or another program's.
    const isPostgres =
      process.platform !== "linux" || readFileSync(`/proc/${pid}/cmdline`, "utf8").includes("/postgres\0-D");
    return isPostgres ? { pid, port: Number(lines[3]) } : null;
  } catch {
    return null;
  }
}
