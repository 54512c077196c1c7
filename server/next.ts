import { readFile } from "node:fs/promises";
import type { RequestListener, Server } from "node:http";
import path from "node:path";
import { PROJECT_ROOT } from "#lib/platform/project-root";

interface Where {
  /** Where this process can reach itself, which Next does to follow an action's redirect. */
  hostname: string;
  port: number;
  /** Given to run the development server, which takes the WebSocket for fast refresh from it. */
  upgrades?: Server;
}

export async function prepareNext({ hostname, port, upgrades }: Where): Promise<RequestListener> {
  const dev = upgrades !== undefined;
  Object.assign(process.env, dev ? { NODE_ENV: "development" } : await productionEnvironment());
  // Next and its plugins look for their files in the working folder.
  process.chdir(PROJECT_ROOT);
  const { default: next } = await import("next");
  const app = next({ dev, dir: PROJECT_ROOT, hostname, port, httpServer: upgrades });
  await app.prepare();
  return app.getRequestHandler();
}

/**
 * Gives Next the configuration that the build saved, as its standalone server does. Reading next.config.ts would load
 * a compiler and keep it in memory. The variable is private to Next, whose version is pinned for that reason.
 */
async function productionEnvironment() {
  const built = await readFile(path.join(PROJECT_ROOT, ".next/required-server-files.json"), "utf8");
  const { config } = JSON.parse(built) as { config: unknown };
  return { NODE_ENV: "production", __NEXT_PRIVATE_STANDALONE_CONFIG: JSON.stringify(config) };
}
