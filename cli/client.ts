import type { Context } from "#lib/model/context";
import { LEVELS } from "#lib/model/factor-types";
import { ROLES } from "#lib/model/roles";
import { ENTITLEMENT_RULE } from "#lib/platform/entitlements";
import { OperatorError } from "#lib/platform/operator-error";
import {
  createClient,
  listClients,
  registrationOf,
  removeClient,
  rotateSecret,
  updateClient,
  type Client,
} from "#lib/provider/clients";
import {
  CLIENT_LIMITS,
  readRegistration,
  type Registration,
  type RegistrationField,
} from "#lib/provider/registration";
import { withContext, type Command, type Flags } from "./command.ts";

const EXACT = `up to ${CLIENT_LIMITS.uris} times, each an exact address of up to ${CLIENT_LIMITS.uriLength} characters with no # or *: https, http on localhost, or with --public an app's own, such as com.example.app:/back`;

const RULES: Record<RegistrationField, string> = {
  name: `--name needs 1 to ${CLIENT_LIMITS.nameLength} visible characters.`,
  redirectUris: `--redirect-uri is needed, ${EXACT}.`,
  postLogoutUris: `--post-logout-uri can be given ${EXACT}.`,
  backchannelLogoutUri: "--backchannel-logout-uri must be an exact http or https address.",
  leastRole: `--role must be one of: ${ROLES.join(", ")}.`,
  leastLevel: `--level must be one of: ${LEVELS.join(", ")}.`,
  entitlement: `--entitlement must be ${ENTITLEMENT_RULE}.`,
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

const SETTINGS = {
  "redirect-uri": { type: "string", multiple: true },
  "post-logout-uri": { type: "string", multiple: true },
  "backchannel-logout-uri": { type: "string" },
  role: { type: "string" },
  level: { type: "string" },
  entitlement: { type: "string" },
  "require-pkce": { type: "boolean" },
  json: { type: "boolean" },
} as const;

const OPTIONAL_SETTINGS = `[--post-logout-uri U…] [--backchannel-logout-uri U] [--role R] [--level ${LEVELS.join("|")}] [--entitlement E]`;

/** The settings in `before`, with those that the flags name replaced. An empty value clears an optional setting. */
function registrationFrom(flags: Flags, before: Partial<Registration>): Registration {
  const list = (flag: unknown) => (flag as string[] | undefined)?.filter(Boolean);
  const registration = readRegistration({
    ...before,
    redirectUris: list(flags["redirect-uri"]) ?? before.redirectUris,
    postLogoutUris: list(flags["post-logout-uri"]) ?? before.postLogoutUris,
    backchannelLogoutUri: (flags["backchannel-logout-uri"] ?? before.backchannelLogoutUri) || undefined,
    leastRole: flags.role ?? before.leastRole,
    leastLevel: flags.level ?? before.leastLevel,
    entitlement: (flags.entitlement ?? before.entitlement) || undefined,
    requiresPkce: flags["require-pkce"] ?? before.requiresPkce,
  });
  if ("invalid" in registration) throw new OperatorError(RULES[registration.invalid]);
  return registration;
}

const nameTaken = ({ name }: Registration) => new OperatorError(`A client named "${name}" exists already.`);

const described = ({ id, secretHash, createdAt, ...rest }: Client) => ({
  clientId: id,
  ...rest,
  public: !secretHash,
  createdAt: createdAt.toISOString(),
});

const create: Command = {
  name: "client create",
  usage: `--name N --redirect-uri U… ${OPTIONAL_SETTINGS} [--require-pkce] [--public] [--json]`,
  summary: "Registers a site or app for OpenID Connect, and prints its secret, once.",
  options: { name: { type: "string" }, ...SETTINGS, public: { type: "boolean" } },
  run(flags) {
    const registration = registrationFrom(flags, { name: flags.name as string, isPublic: !!flags.public });
    return withContext(async (ctx) => {
      const credentials = await createClient(ctx, registration);
      if (!credentials) throw nameTaken(registration);
      print(flags, credentials);
    });
  },
};

const update: Command = {
  name: "client update",
  usage: `--id I | --name N [--new-name N] [--redirect-uri U…] ${OPTIONAL_SETTINGS} [--require-pkce | --no-require-pkce] [--json]`,
  summary: "Replaces the settings that are given. The id and the secret stay.",
  options: { ...WHICH, "new-name": { type: "string" }, ...SETTINGS, "no-require-pkce": { type: "boolean" } },
  run: (flags) =>
    withContext(async (ctx) => {
      const client = await requireClient(ctx, flags);
      const before = registrationOf(client);
      if (flags["no-require-pkce"]) {
        if (flags["require-pkce"])
          throw new OperatorError("Give either --require-pkce or --no-require-pkce.");
        if (before.isPublic) throw new OperatorError("A public client always needs PKCE.");
        before.requiresPkce = false;
      }
      const registration = registrationFrom(flags, {
        ...before,
        name: (flags["new-name"] as string) ?? client.name,
      });
      if ((await updateClient(ctx, client, registration)) === "name-taken") throw nameTaken(registration);
      print(flags, described(await requireClient(ctx, { id: client.id })));
    }),
};

const list: Command = {
  name: "client list",
  usage: "[--json]",
  summary: "Lists the registered clients.",
  options: { json: { type: "boolean" } },
  run: ({ json }) =>
    withContext(async (ctx) => {
      const clients = (await listClients(ctx)).map(described);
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
  summary: "Removes a client and its tokens, and sends it a logout for each session.",
  options: WHICH,
  run: (flags) =>
    withContext(async (ctx) => {
      const { id, name } = await requireClient(ctx, flags);
      await removeClient(ctx, id);
      console.log(`${name} is removed.`);
    }),
};

export const clientCommands = [create, update, list, rotate, remove];
