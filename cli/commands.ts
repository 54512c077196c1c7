import { ipCommands } from "./ip.ts";
import { apiKeyCommands } from "./api-key.ts";
import { auditCommands } from "./audit.ts";
import { clientCommands } from "./client.ts";
import { doctorCommand } from "./doctor/command.ts";
import { keyCommands } from "./keys.ts";
import { messagesCommand } from "./messages.ts";
import { siteCommands } from "./start.ts";
import { userCommands } from "./user.ts";

export const COMMANDS = [
  ...siteCommands,
  doctorCommand,
  messagesCommand,
  ...userCommands,
  ...ipCommands,
  ...clientCommands,
  ...apiKeyCommands,
  ...auditCommands,
  ...keyCommands,
];
