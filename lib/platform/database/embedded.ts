import { writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import pg from "pg";
import { readIfPresent } from "#lib/platform/local-file";
import { OperatorError } from "#lib/platform/operator-error";
import { freePort } from "#lib/platform/ports";
import { createCluster, runningCluster, startCluster, SUPERUSER } from "./postgres-cluster.ts";

export interface EmbeddedDatabase {
  url: string;
  release(): Promise<void>;
}

const HOLDER = "presspass-holder";
const PORT_FILE = "postgres-port";
const POLL_MS = 50;
const START_AGAIN_MS = 1500;
const PATIENCE_MS = 60_000;
const TIME_LIMITS = { connectionTimeoutMillis: 10_000, query_timeout: 10_000 };

/**
 * Connects to the PostgreSQL in `dataDir`, and starts it if need be. Each process that uses it holds one idle
 * connection. If that connection is lost, the server has died and is started again. The last process to let go stops
 * the server.
 */
export async function holdEmbeddedDatabase(dataDir: string): Promise<EmbeddedDatabase> {
  const password = await createCluster(dataDir);
  const urlAt = (port: number) => `postgresql://${SUPERUSER}:${password}@127.0.0.1:${port}/postgres`;
  // The same port as last time if possible, so that processes already connected find a restarted server.
  const remembered = Number(readIfPresent(dataDir, PORT_FILE));
  let port = runningCluster(dataDir)?.port || (await freePort(remembered));
  let released = false;

  async function connect(): Promise<pg.Client> {
    let startedAt = 0;
    for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await pause(POLL_MS)) {
      const running = runningCluster(dataDir);
      if (!running && Date.now() - startedAt > START_AGAIN_MS) {
        startedAt = Date.now();
        await startCluster(dataDir, port);
      }
      if (!running?.port) continue;
      port = running.port;
      const client = new pg.Client({
        connectionString: urlAt(port),
        application_name: HOLDER,
        ...TIME_LIMITS,
      });
      client.on("error", () => {});
      if (!(await client.connect().catch(() => null))) continue;
      return client.once("end", reconnect);
    }
    throw new OperatorError(`PostgreSQL did not start. See ${path.join(dataDir, "postgres.log")}.`);
  }

  function reconnect(): void {
    if (released) return;
    holder = connect();
    holder.catch(reconnect);
  }

  let holder = connect();
  await holder;
  if (port !== remembered) writeFileSync(path.join(dataDir, PORT_FILE), String(port));
  return {
    url: urlAt(port),
    async release() {
      released = true;
      const client = await holder;
      // Stop being a holder before counting the holders. Otherwise two processes that leave together would each see
      // the other, and neither would stop the server.
      const holders = await client
        .query("SET application_name = ''")
        .then(() => client.query("SELECT FROM pg_stat_activity WHERE application_name = $1", [HOLDER]))
        .catch(() => null);
      await client.end();
      if (holders?.rowCount === 0) await stopCluster(dataDir);
    },
  };
}

async function stopCluster(dataDir: string): Promise<void> {
  const running = runningCluster(dataDir);
  if (running) process.kill(running.pid, "SIGINT");
  while (running && runningCluster(dataDir)?.pid === running.pid) await pause(POLL_MS);
}
