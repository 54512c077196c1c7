import { availableParallelism } from "node:os";
import pLimit from "p-limit";

const DEFAULT_POOL_SIZE = 4;
/** Sealing a cookie or looking up a host needs a thread of the pool too, and must not wait for a hash. */
const SPARE_THREADS = 2;
/** While one turn talks to the database, another keeps the core busy. */
const TURNS_PER_CORE = 2;

/** Both methods answer null, and do not call `work`, when there is no room for it. */
export interface HashQueue {
  /** How many pieces of work may be under way at once. */
  turns: number;
  /** Runs work that keeps one core busy. */
  run<T>(client: string, work: () => Promise<T>): Promise<{ value: T } | null>;
  /**
   * Takes one turn for work that does more than hash. The work runs its hashes through `held`, which never refuses
   * them.
   */
  hold<T>(client: string, work: (held: HashQueue) => Promise<T>): Promise<{ value: T } | null>;
}

/**
 * The number of cores that may hash: all of them, if Node's thread pool is large enough. `bin/launch.mjs` makes it
 * so.
 */
export function coresForHashes(): number {
  const poolSize = Number(process.env.UV_THREADPOOL_SIZE) || DEFAULT_POOL_SIZE;
  return Math.max(1, Math.min(availableParallelism(), poolSize - SPARE_THREADS));
}

/**
 * Each client has a line, and the lines are served in rotation. When the queue is full the longest line
 * loses its newest entry, so a client may use all the room that nobody else wants, and no more.
 */
export function createHashQueue(cores: number, waitingPerCore: number): HashQueue {
  const onCore = pLimit(cores);
  const lines = new Map<string, ((isAdmitted: boolean) => void)[]>();
  const turns = cores * TURNS_PER_CORE;
  let [running, waiting] = [0, 0];

  function enter(client: string): Promise<boolean> | boolean {
    if (running < turns) {
      running++;
      return true;
    }
    const line = lines.get(client) ?? [];
    if (waiting < cores * waitingPerCore) waiting++;
    else {
      const longest = [...lines.values()].reduce((a, b) => (b.length > a.length ? b : a), line);
      if (longest.length <= line.length + 1) return false;
      longest.pop()?.(false);
    }
    lines.set(client, line);
    return new Promise((resolve) => line.push(resolve));
  }

  function leave(): void {
    const [next] = lines;
    if (!next) return void running--;
    const [client, line] = next;
    waiting--;
    line.shift()?.(true);
    // A Map keeps its order, so this sends the line to the back.
    lines.delete(client);
    if (line.length > 0) lines.set(client, line);
  }

  const held: HashQueue = {
    turns,
    run: async (_client, work) => ({ value: await onCore(work) }),
    hold: async (_client, work) => ({ value: await work(held) }),
  };
  const hold: HashQueue["hold"] = async (client, work) =>
    (await enter(client)) ? held.hold(client, work).finally(leave) : null;
  return { turns, hold, run: (client, work) => hold(client, () => onCore(work)) };
}
