import { inspect } from "node:util";
import { OperatorError } from "#lib/platform/operator-error";
import { say } from "../bin/set-up.mjs";
import { runCommand } from "./commands.ts";

await runCommand(process.argv.slice(2)).catch((error: NodeJS.ErrnoException) => {
  const isRoutine = error instanceof OperatorError || error.code?.startsWith("ERR_PARSE_ARGS");
  say(isRoutine ? error.message : inspect(error), "fatal");
  process.exit(1);
});
