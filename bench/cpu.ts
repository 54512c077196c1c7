// Only Linux has these files. Elsewhere the figures are NaN.
import { readFileSync } from "node:fs";

const MS_A_TICK = 10;

function read(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return "";
  }
}

/** The fields of /proc/PID/stat after the program's name. */
const statOf = (pid?: number) => read(`/proc/${pid}/stat`).split(") ").at(-1)?.split(" ").map(Number) ?? [];

export const parentOf = (pid: number) => statOf(pid)[1];

/** User and system time of a process, with all its threads and its children, ended or not. */
export function cpuMsOf(pid?: number): number {
  const [user = NaN, system = NaN, endedUser = NaN, endedSystem = NaN] = statOf(pid).slice(11);
  const children = read(`/proc/${pid}/task/${pid}/children`).match(/\d+/g) ?? [];
  const own = (user + system + endedUser + endedSystem) * MS_A_TICK;
  return children.reduce((sum, child) => sum + (cpuMsOf(Number(child)) || 0), own);
}

/** A server with a PostgreSQL of its own. Each function gives the CPU time used so far. */
export interface Metered {
  cpuMs(): number;
  databaseCpuMs(): number;
}

/** Adds to the figures of `work` the CPU time that each of its `count` parts took. */
export async function withCpu<Figures>(server: Metered, count: number, work: () => Promise<Figures>) {
  const [serverBefore, databaseBefore] = [server.cpuMs(), server.databaseCpuMs()];
  const figures = await work();
  const serverMs = (server.cpuMs() - serverBefore) / count;
  const databaseMs = (server.databaseCpuMs() - databaseBefore) / count;
  return { cpuMs: serverMs + databaseMs, serverMs, databaseMs, ...figures };
}
