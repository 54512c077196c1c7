import { loadConfig } from "#lib/platform/config";
import { randomToken } from "#lib/platform/keys";
import { freePort } from "#lib/platform/ports";
import { openRuntime } from "../../server/runtime.ts";
import { startMailServer } from "../support/mail-server.ts";
import { startThrowAwayPostgres } from "../support/postgres.ts";
import { startInstance } from "./instance.ts";
import { startRelay } from "./relay.ts";
import { startTlsProxy } from "./tls-proxy.ts";

/** Production mode on loopback: two instances, started together on an empty database, behind one proxy. */
export async function startDeployment(settings = {}) {
  await using started = new AsyncDisposableStack();
  const closing = (part) => started.adopt(part, () => part.close());
  const database = started.adopt(await startThrowAwayPostgres(), ({ stop }) => stop());
  const { folder } = database;
  const relay = closing(await startRelay(database.url));
  const mail = closing(await startMailServer());
  const ports = [];
  const proxy = closing(await startTlsProxy(folder, ports));
  while (ports.length < 2) ports.push(...new Set([await freePort()]).difference(new Set(ports)));

  const env = {
    APP_URL: proxy.url,
    HOST: "127.0.0.1",
    DATABASE_URL: relay.url,
    SECRET_KEYS: randomToken(),
    TRUSTED_PROXIES: "127.0.0.1",
    SMTP_URL: mail.url,
    METRICS_TOKEN: randomToken(),
    ...settings,
  };
  const lines = [];
  const instances = started.adopt([], (all) => Promise.all(all.map((instance) => instance.stop())));
  const start = async (index) => {
    instances[index] = await startInstance({ ...env, PORT: String(ports[index]) }, lines);
  };
  await Promise.all([start(0), start(1)]);
  const own = loadConfig({ ...env, DATABASE_URL: database.url, LOG_LEVEL: "silent" });
  const { services } = closing(await openRuntime(own));

  const running = started.move();
  return {
    env,
    folder,
    relay,
    mail,
    proxy,
    instances,
    start,
    lines,
    services,
    stop: () => running.disposeAsync(),
  };
}
