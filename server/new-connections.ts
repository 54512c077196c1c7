import type { RequestListener, Server } from "node:http";
import { setImmediate as nextTurn } from "node:timers/promises";

const MOST_IN_A_ROW = 256;

/**
 * Node accepts one connection in each turn of its event loop, and under load a turn takes tens of milliseconds. The
 * last of many new connections would wait for seconds. So requests are held back until the waiting connections have
 * been accepted.
 */
export function afterNewConnections(server: Server, handle: RequestListener): RequestListener {
  let accepted = 0;
  let accepting: Promise<void> | null = null;

  async function acceptTheRest(): Promise<void> {
    await nextTurn();
    for (let turn = 0, seen = 0; seen < accepted && turn < MOST_IN_A_ROW; turn++) {
      seen = accepted;
      await nextTurn();
    }
    accepting = null;
  }

  server.on("connection", () => {
    accepted++;
    accepting ??= acceptTheRest();
  });
  return async (request, response) => {
    await accepting;
    handle(request, response);
  };
}
