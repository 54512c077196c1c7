import { AsyncLocalStorage } from "node:async_hooks";
import type { Logger } from "#lib/platform/logger";

const LEVELS = { error: "error", warn: "warn", info: "debug", log: "debug", debug: "debug" } as const;

const requestIds = new AsyncLocalStorage<string>();

export const withRequestId = (id: string, work: () => void) => requestIds.run(id, work);

/**
 * Next, React and Node print faults as free text, which may quote a request or a row. This turns each into a line of
 * the log, with the kind of error and its stack but without its message.
 */
export function redirectConsole(log: Logger): void {
  const record = (level: "error" | "warn" | "debug", said: unknown[]) => {
    const err = said.find((each) => each instanceof Error);
    log[level]({ err, requestId: requestIds.getStore() }, "a library reported something");
  };
  for (const [method, level] of Object.entries(LEVELS)) {
    Object.assign(console, { [method]: (...said: unknown[]) => record(level, said) });
  }
  process.removeAllListeners("warning").on("warning", (warning) => record("warn", [warning]));
}
