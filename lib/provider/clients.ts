import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { auditedWrite } from "#lib/accounts/audited-write";
import { reviveDates } from "#lib/accounts/profile";
import type * as Row from "#lib/generated/client";
import type { Context, Services } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import type { MfaLevel } from "#lib/model/factor-types";
import { batchedRead } from "#lib/platform/database/batched";
import { violatesUnique } from "#lib/platform/database/errors";
import { randomToken } from "#lib/platform/keys";
import { issuerOf } from "./paths.ts";
import type { Registration } from "./registration.ts";
import { ensureSigningKeys } from "./signing-keys.ts";

export type Client = Omit<Row.Client, "leastLevel"> & { leastLevel: MfaLevel };

/** All that a site needs to connect. The secret is never shown again. */
export interface Credentials {
  clientId: string;
  /** A public client has none. */
  clientSecret?: string;
  issuer: string;
}

/** A secret is 256 random bits, so a fast hash will do. */
export const hashSecret = ({ keys }: Services, secret: string) => keys.hash("client-secret", secret);

export const isClientId = (id: string | null | undefined): id is string => /^[\da-f-]{36}$/.test(id ?? "");

const readClient = batchedRead<{ id: string }, Client>(
  "client-by-id",
  "id text",
  "SELECT to_json(c) FROM clients c WHERE c.id = asked.id",
);

export async function findClient({ db }: Services, id: string | null | undefined): Promise<Client | null> {
  const client = isClientId(id) ? await readClient(db, { id }) : null;
  return client && reviveDates(client);
}

export const listClients = async ({ db }: Services) =>
  (await db.client.findMany({ orderBy: { name: "asc" } })) as Client[];

/** A client's settings, in the shape that `readRegistration` takes and gives. */
export const registrationOf = (client: Client): Registration => ({
  name: client.name,
  isPublic: !client.secretHash,
  redirectUris: client.redirectUris,
  postLogoutUris: client.postLogoutUris,
  backchannelLogoutUri: client.backchannelLogoutUri ?? undefined,
  leastRole: client.leastRole,
  leastLevel: client.leastLevel,
  entitlement: client.entitlement ?? undefined,
  requiresPkce: client.requiresPkce,
});

const columnsOf = ({ isPublic, ...fields }: Registration) => ({
  ...fields,
  backchannelLogoutUri: fields.backchannelLogoutUri ?? null,
  entitlement: fields.entitlement ?? null,
  // With no secret, PKCE is all that ties a code to the app that asked for it.
  requiresPkce: isPublic || Boolean(fields.requiresPkce),
});

/** Null if the name is taken. */
export async function createClient(
  ctx: Context,
  registration: Registration,
  adminId?: string,
): Promise<Credentials | null> {
  await ensureSigningKeys(ctx);
  const id = randomUUID();
  const clientSecret = registration.isPublic ? undefined : randomToken();
  const secretHash = clientSecret && hashSecret(ctx, clientSecret);
  const data = { ...columnsOf(registration), id, secretHash, createdAt: new Date(ctx.now()) };
  const event: AuditDraft = { outcome: "CLIENT_CREATED", details: { client: id, siteName: data.name } };
  const isDone = await auditedWrite(ctx, event, adminId, (db) =>
    db.client.createMany({ data, skipDuplicates: true }),
  );
  return isDone ? { clientId: id, clientSecret, issuer: issuerOf(ctx.config) } : null;
}

/** The id, the secret and the kind of client stay as they are. Only the settings that differ are written. */
export async function updateClient(
  ctx: Context,
  client: Client,
  registration: Registration,
  adminId?: string,
): Promise<"updated" | "name-taken" | "gone"> {
  const wanted = Object.entries(columnsOf({ ...registration, isPublic: !client.secretHash }));
  const changed = wanted.filter(([name, value]) => !isDeepStrictEqual(value, client[name as keyof Client]));
  if (changed.length === 0) return "updated";
  const { id } = client;
  const details = { client: id, settings: changed.map(([name]) => name) };
  try {
    const isDone = await auditedWrite(ctx, { outcome: "CLIENT_UPDATED", details }, adminId, (db) =>
      db.client.updateMany({ where: { id }, data: Object.fromEntries(changed) }),
    );
    return isDone ? "updated" : "gone";
  } catch (error) {
    if (violatesUnique(error, "clients_name_key")) return "name-taken";
    throw error;
  }
}

/** The old secret stops working at once; tokens stay good. Null unless there is such a client, with a secret. */
export async function rotateSecret(ctx: Context, id: string, adminId?: string): Promise<Credentials | null> {
  const clientSecret = randomToken();
  const data = { secretHash: hashSecret(ctx, clientSecret) };
  const event: AuditDraft = { outcome: "CLIENT_SECRET_ROTATED", details: { client: id } };
  const isDone = await auditedWrite(ctx, event, adminId, (db) =>
    db.client.updateMany({ where: { id, secretHash: { not: null } }, data }),
  );
  return isDone ? { clientId: id, clientSecret, issuer: issuerOf(ctx.config) } : null;
}

const SESSIONS_AT_ONCE = 2000;

const END_SOME_SESSIONS = `
  DELETE FROM client_sessions
  WHERE id = ANY (ARRAY(SELECT id FROM client_sessions WHERE "clientId" = $1 LIMIT ${SESSIONS_AT_ONCE}))`;

/** Its tokens go with it, and it is sent a logout for each session. False if there is no such client. */
export async function removeClient(ctx: Context, id: string, adminId?: string): Promise<boolean> {
  const client = await findClient(ctx, id);
  if (!client) return false;
  // A busy site has too many sessions for one statement.
  while ((await ctx.db.$executeRawUnsafe(END_SOME_SESSIONS, id)) === SESSIONS_AT_ONCE);
  const event: AuditDraft = { outcome: "CLIENT_REMOVED", details: { client: id, siteName: client.name } };
  return auditedWrite(ctx, event, adminId, (db) => db.client.deleteMany({ where: { id } }));
}
