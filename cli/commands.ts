import { parseArgs } from "node:util";
import { OperatorError } from "#lib/platform/operator-error";
import type { Command } from "./command.ts";

/** The commands, by their first word. Loading modules is most of a command's time, so only its own group is loaded. */
const GROUPS = new Map<string, () => Promise<Command[]>>([
  ["start", async () => [(await import("./start.ts")).startCommand]],
  ["build", async () => [(await import("./start.ts")).buildCommand]],
  ["doctor", async () => [(await import("./doctor/command.ts")).doctorCommand]],
  ["messages", async () => [(await import("./messages.ts")).messagesCommand]],
  ["user", async () => (await import("./user.ts")).userCommands],
  ["address", async () => [(await import("./ip.ts")).unblockCommand]],
  ["client", async () => (await import("./client.ts")).clientCommands],
  ["api-key", async () => (await import("./api-key.ts")).apiKeyCommands],
  ["audit", async () => (await import("./audit.ts")).auditCommands],
  ["keys", async () => (await import("./keys.ts")).keyCommands],
]);

export const allCommands = async () => (await Promise.all(GROUPS.values().map((load) => load()))).flat();

function help(commands: Command[]): string {
  const entries = commands.map(
    ({ name, usage, summary }) => `  ${`presspass ${name} ${usage}`.trim()}\n      ${summary}`,
  );
  return `Usage:\n${entries.join("\n")}\n\nSettings come from the environment; see docs/running/settings.md.`;
}

/** Runs the command that `args` names, or prints its help. */
export async function runCommand(args: string[]): Promise<void> {
  const [firstWord = "help"] = args;
  const group = await GROUPS.get(firstWord)?.();
  const command = group?.find(({ name }) => name.split(" ").every((word, index) => args[index] === word));
  if (firstWord === "help" || args.includes("--help") || args.includes("-h")) {
    return console.log(help(command ? [command] : (group ?? (await allCommands()))));
  }
  if (!command) throw new OperatorError(`Unknown command "${args.slice(0, 2).join(" ")}". Try --help.`);
  const { values, positionals } = parseArgs({
    args: args.slice(command.name.split(" ").length),
    options: command.options,
    allowPositionals: command.takesFiles ?? false,
  });
  await command.run(values, positionals);
}
