import { createServer } from "node:http";
import { settleDemoAccounts } from "#lib/admin/demo-accounts";
import { countRoll } from "#lib/audit/roll";
import { startChores } from "#lib/jobs/chores";
import { startWorker } from "#lib/jobs/worker";
import { systemContext } from "#lib/model/context";
import type { Runtime } from "#lib/model/runtime";
import type { Config } from "#lib/platform/config";
import { requireEveryKey } from "#lib/upkeep/key-rotation";
import { provideRuntime } from "#lib/web/handover";
import { answerBusy } from "./busy.ts";
import { CHORES } from "./chores.ts";
import { adoptEarlierWork } from "./earlier-releases.ts";
import { createEdge } from "./edge.ts";
import { redirectConsole } from "./json-console.ts";
import { listen, ownHost } from "./listen.ts";
import { prepareNext } from "./next.ts";
import { openRuntime, type RuntimeOptions } from "./runtime.ts";
import { withBuiltFiles, withThemeFiles } from "./static-files.ts";
import { waitingLine } from "./waiting-line.ts";
import { startAtZero } from "./zero-metrics.ts";

export interface Site {
  runtime: Runtime;
  stop(): Promise<void>;
}

interface SiteOptions extends RuntimeOptions {
  /** Serves the sources through Next's development server, instead of the production build. */
  dev?: boolean;
}

/** Starts the database, the job worker, the chores and the listener. They are stopped in the reverse order. */
export async function startSite(config: Config, options: SiteOptions = {}): Promise<Site> {
  await using started = new AsyncDisposableStack();
  const runtime = started.adopt(await openRuntime(config, options), ({ close }) => close());
  const { log } = runtime.services;
  await requireEveryKey(runtime.services);
  startAtZero(runtime.services.metrics);
  provideRuntime(runtime);
  await settleDemoAccounts(systemContext(runtime.services, "command"));
  await countRoll(runtime.services);
  started.adopt(runtime.watch.start(log), ({ stop }) => stop());
  await adoptEarlierWork(runtime.services);
  started.adopt(startWorker(runtime), ({ stop }) => stop());
  started.adopt(await startChores(runtime, CHORES), ({ stop }) => stop());

  if (config.mode === "production") redirectConsole(log);
  const upgrades = options.dev ? createServer() : undefined;
  const handle = await prepareNext({ hostname: ownHost(config), port: config.PORT, upgrades });
  const line = waitingLine({
    origin: config.APP_URL,
    serve: createEdge(runtime, handle),
    turnAway: (request, response) => answerBusy(runtime.services, request, response),
  });
  const entry = withThemeFiles(runtime.services, options.dev ? line : withBuiltFiles(config, line));
  started.adopt(await listen(config, entry, upgrades), ({ close }) => close());

  const running = started.move();
  return { runtime, stop: () => running.disposeAsync() };
}
