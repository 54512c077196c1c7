import { pino, type DestinationStream, type Logger } from "pino";
import pretty from "pino-pretty";
import type { Config } from "./config.ts";

export type { Logger };

export function createLogger(config: Config, destination?: DestinationStream): Logger {
  const readable = config.mode === "local" && process.stdout.isTTY;
  return pino(
    {
      level: config.LOG_LEVEL,
      serializers: { err: describeError },
      timestamp: pino.stdTimeFunctions.isoTime,
    },
    destination ?? (readable ? pretty({ singleLine: true, ignore: "pid,hostname" }) : undefined),
  );
}

/** Leaves the message out: those of mail servers and databases quote e-mail addresses and rows. */
function describeError(error: unknown) {
  if (!(error instanceof Error)) return { type: typeof error };
  const { code } = error as NodeJS.ErrnoException;
  const lines = error.stack?.replace(error.message, "").split("\n");
  const frames = lines?.filter((line) => line.startsWith("    at "));
  return { type: error.name, code, stack: frames?.slice(0, 6).map((line) => line.trim()) };
}
