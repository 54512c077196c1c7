import { exportUsers } from "#lib/import/export-users";
import { emailFlag, printStream, requireAccount, withContext, type Command } from "./command.ts";

const WARNING =
  "Warning: this export holds password hashes, authenticator secrets and phone numbers, unencrypted. " +
  "Whoever has it can make your readers' codes. Keep it private, and delete it after use.";

export const exportCommand: Command = {
  name: "user export",
  usage: "[--email E] [--with-secrets]",
  summary: "Writes every account, or one, as JSON Lines, which `user import` reads.",
  options: { email: { type: "string" }, "with-secrets": { type: "boolean" } },
  run(flags) {
    const email = flags.email === undefined ? undefined : emailFlag(flags);
    const withSecrets = flags["with-secrets"] === true;
    return withContext(async (ctx) => {
      const accountId = email && (await requireAccount(ctx, email)).id;
      if (withSecrets) console.error(WARNING);
      await printStream(exportUsers(ctx, { accountId, withSecrets }));
    });
  },
};
