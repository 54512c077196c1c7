import { createApiKey, keyName, listApiKeys, MAX_KEY_NAME_LENGTH, removeApiKey } from "#lib/admin/api/keys";
import { OperatorError } from "#lib/platform/operator-error";
import { withContext, type Command } from "./command.ts";

const create: Command = {
  name: "api-key create",
  usage: "--name N [--json]",
  summary: "Makes a key for the accounts API, and prints it, once.",
  options: { name: { type: "string" }, json: { type: "boolean" } },
  run(flags) {
    const name = keyName.safeParse(flags.name).data;
    if (!name) throw new OperatorError(`--name needs 1 to ${MAX_KEY_NAME_LENGTH} visible characters.`);
    return withContext(async (ctx) => {
      const created = await createApiKey(ctx, name);
      if (!created) throw new OperatorError(`A key named "${name}" exists already.`);
      console.log(flags.json ? JSON.stringify(created) : `id   ${created.id}\nkey  ${created.key}`);
    });
  },
};

const list: Command = {
  name: "api-key list",
  usage: "[--json]",
  summary: "Lists the keys of the accounts API, and when each was last used.",
  options: { json: { type: "boolean" } },
  run: ({ json }) =>
    withContext(async (ctx) => {
      const keys = await listApiKeys(ctx);
      const lines = keys.map(
        ({ id, name, lastUsedAt }) =>
          `${id}  ${(lastUsedAt?.toISOString() ?? "never used").padEnd(24)}  ${name}`,
      );
      console.log(json ? JSON.stringify(keys) : lines.join("\n") || "There is no API key.");
    }),
};

const remove: Command = {
  name: "api-key remove",
  usage: "--id I | --name N",
  summary: "Removes a key. It stops working at once.",
  options: { id: { type: "string" }, name: { type: "string" } },
  run(flags) {
    if (!flags.id === !flags.name) throw new OperatorError("Give either --id or --name.");
    return withContext(async (ctx) => {
      const key = (await listApiKeys(ctx)).find(({ id, name }) => id === flags.id || name === flags.name);
      if (!key) throw new OperatorError("There is no such key. `api-key list` shows them all.");
      await removeApiKey(ctx, key);
      console.log(`${key.name} is removed.`);
    });
  },
};

export const apiKeyCommands = [create, list, remove];
