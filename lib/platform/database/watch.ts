import { Socket } from "node:net";
import { setImmediate as afterInput, setTimeout as pause } from "node:timers/promises";
import pg from "pg";
import type { Logger } from "#lib/platform/logger";
import { connectionTo } from "./connection.ts";

const ASK_EVERY_MS = 500;
const PATIENCE_MS = 3000;

export interface DatabaseWatch {
  isUp(): boolean;
  /** For every pool's `stream` option. */
  openSocket(): Socket;
  /** Until this is called, the database is taken to be up. */
  start(log: Logger): { stop(): Promise<void> };
}

/**
 * Checks that the database answers, on a connection of its own so that a full pool cannot delay the check. While
 * there is no answer it closes the pools' sockets, so that queries fail at once and do not hang.
 */
export function createDatabaseWatch(url: string): DatabaseWatch {
  const sockets = new Set<Socket>();
  const cut = (socket: Socket) => socket.destroy(new Error("The database is not answering"));
  let isUp = true;

  return {
    isUp: () => isUp,

    openSocket() {
      const socket = new Socket();
      sockets.add(socket);
      if (!isUp) setImmediate(cut, socket);
      return socket.once("close", () => sockets.delete(socket));
    },

    start(log) {
      const stopping = new AbortController();
      const note = (answers: boolean) => {
        if (answers && !isUp) log.info("the database is answering again");
        if (!answers && isUp) log.error("the database is not answering");
        isUp = answers;
        if (!answers) sockets.forEach(cut);
      };
      const watching = (async () => {
        while (!stopping.signal.aborted) {
          if (await keepAsking(url, () => note(true), stopping.signal)) continue;
          note(false);
          await pause(ASK_EVERY_MS, null, stopping).catch(() => {});
        }
      })();
      return {
        async stop() {
          stopping.abort();
          await watching;
        },
      };
    },
  };
}

/** Asks over one connection while it lasts. True if a connection that had worked was merely closed. */
async function keepAsking(url: string, onAnswer: () => void, stop: AbortSignal): Promise<boolean> {
  const socket = new Socket();
  const lost = new AbortController();
  const client = new pg.Client({ ...connectionTo(url), stream: () => socket });
  client.on("error", () => lost.abort());
  let hasWorked = false;
  try {
    if (!(await inTime(client.connect()))) return false;
    while (!stop.aborted) {
      if (!(await inTime(client.query("SELECT 1")))) return false;
      hasWorked = true;
      onAnswer();
      await pause(ASK_EVERY_MS, null, { signal: AbortSignal.any([stop, lost.signal]) });
    }
    return true;
  } catch {
    return hasWorked;
  } finally {
    void client.end();
    socket.destroy();
  }
}

async function inTime(work: Promise<unknown>): Promise<boolean> {
  const settled = new AbortController();
  // The delay may have been in this process, with the answer waiting on the socket. So input is read once more before
  // giving up.
  const tooLate = pause(PATIENCE_MS, null, settled).then(() => afterInput(false));
  return Promise.race([work.then(() => true), tooLate]).finally(() => settled.abort());
}
