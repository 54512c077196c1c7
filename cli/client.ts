import type { Context } from "#lib/model/context";
import { LEVELS } from "#lib/model/factor-types";
import { ROLES } from "#lib/model/roles";
import { OperatorError } from "#lib/platform/operator-error";
import { createClient, listClients, removeClient, rotateSecret, type Client } from "#lib/provider/clients";
import { CLIENT_LIMITS, readRegistration, type RegistrationField } from "#lib/provider/registration";
import { withContext, type Command, type Flags } from "./command.ts";

const EXACT = `up to ${CLIENT_LIMITS.uris} times, each an exact address of up to ${CLIENT_LIMITS.uriLength} characters with no # or *: https, http on localhost, or with --public an app's own, such as com.example.app:/back`;

const RULES: Record<RegistrationField, string> = {
  name: `--name needs 1 to ${CLIENT_LIMITS.nameLength} visible characters.`,
  redirectUris: `--redirect-uri is needed, ${EXACT}.`,
  postLogoutUris: `--post-logout-uri can be given ${EXACT}.`,
  backchannelLogoutUri: "--backchannel-logout-uri must be an exact http or https address.",
  leastRole: `--role must be one of: ${ROLES.join(", ")}.`,
  leastLevel: `--level must be one of: ${LEVELS.join(", ")}.`,
};

const asLines = (fields: object) =>
  Object.entries(fields)
    .map(([name, value]: [string, unknown]) => [name, [value ?? []].flat().join(" ")] as const)
    .flatMap(([name, value]) => (value ? name.padEnd(22) + value : []))
    .join("\n");

const print = ({ json }: Flags, fields: object) =>
  console.log(json ? JSON.stringify(fields) : asLines(fields));

async function requireClient(ctx: Context, flags: Flags): Promise<Client> {
  if (!flags.id === !flags.name) throw new OperatorError("Give either --id or --name.");
  const client = (await listClients(ctx)).find(({ id, name }) => id === flags.id || name === flags.name);
  if (!client) throw new OperatorError("There is no such client. `client list` shows them all.");
  return client;
}

const WHICH = { id: { type: "string" }, name: { type: "string" } } as const;

const create: Command = {
  name: "client create",
  usage: `--name N --redirect-uri U… [--post-logout-uri U…] [--backchannel-logout-uri U] [--role R] [--level ${LEVELS.join("|")}] [--public] [--json]`,
  summary: "Registers a site or app for OpenID Connect, and prints its secret, once.",
  options: {
    name: { type: "string" },
    "redirect-uri": { type: "string", multiple: true },
    "post-logout-uri": { type: "string", multiple: true },
    "backchannel-logout-uri": { type: "string" },
    role: { type: "string" },
    level: { type: "string" },
    public: { type: "boolean" },
    json: { type: "boolean" },
  },
  run(flags) {
    const registration = readRegistration({
      name: flags.name,
      isPublic: flags.public,
      redirectUris: flags["redirect-uri"],
      postLogoutUris: flags["post-logout-uri"],
      backchannelLogoutUri: flags["backchannel-logout-uri"],
      leastRole: flags.role,
      leastLevel: flags.level,
    });
    if ("invalid" in registration) throw new OperatorError(RULES[registration.invalid]);
    return withContext(async (ctx) => {
      const credentials = await createClient(ctx, registration);
      if (!credentials) throw new OperatorError(`A client named "${registration.name}" exists already.`);
      print(flags, credentials);
    });
  },
};

const list: Command = {
  name: "client list",
  usage: "[--json]",
  summary: "Lists the registered clients.",
  options: { json: { type: "boolean" } },
  run: ({ json }) =>
    withContext(async (ctx) => {
      const clients = (await listClients(ctx)).map(({ id, secretHash, createdAt, ...rest }) => ({
        clientId: id,
        ...rest,
        public: !secretHash,
        createdAt: createdAt.toISOString(),
      }));
      console.log(
        json ? JSON.stringify(clients) : clients.map(asLines).join("\n\n") || "No client is registered.",
      );
    }),
};

const rotate: Command = {
  name: "client rotate-secret",
  usage: "--id I | --name N [--json]",
  summary: "Gives a client a new secret. The old one stops working at once.",
  options: { ...WHICH, json: { type: "boolean" } },
  run: (flags) =>
    withContext(async (ctx) => {
      const credentials = await rotateSecret(ctx, (await requireClient(ctx, flags)).id);
      if (!credentials) throw new OperatorError("A public client has no secret.");
      print(flags, credentials);
    }),
};

const remove: Command = {
  name: "client remove",
  usage: "--id I | --name N",
  summary: "Removes a client, with every token that it holds.",
  options: WHICH,
  run: (flags) =>
    withContext(async (ctx) => {
      const { id, name } = await requireClient(ctx, flags);
      await removeClient(ctx, id);
      console.log(`${name} is removed.`);
    }),
};

export const clientCommands = [create, list, rotate, remove];
