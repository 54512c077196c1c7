import { randomUUID } from "node:crypto";
import { auditedWrite } from "#lib/accounts/audited-write";
import { personName } from "#lib/accounts/details";
import type { Context, Services } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import { randomToken } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";

export const API_KEYS_PATH = "/admin/api-keys";

export const MAX_KEY_NAME_LENGTH = 60;
export const keyName = personName.max(MAX_KEY_NAME_LENGTH);

/** Lets a person, or a scanner for leaked secrets, tell what the key is for. */
const KEY_PREFIX = "presspass_";
const NOTE_USE_EVERY_MS = 60 * SECOND;

export interface ApiKey {
  id: string;
  name: string;
  createdAt: Date;
  lastUsedAt: Date | null;
}

const hashOf = ({ keys }: Services, key: string) => keys.hash("api-key", key);

export const listApiKeys = ({ db }: Services): Promise<ApiKey[]> =>
  db.apiKey.findMany({ omit: { keyHash: true }, orderBy: { name: "asc" } });

/** Null if the name is taken. The key is returned this once. */
export async function createApiKey(ctx: Context, name: string, adminId?: string) {
  const [id, key] = [randomUUID(), KEY_PREFIX + randomToken()];
  const data = { id, name, keyHash: hashOf(ctx, key), createdAt: new Date(ctx.now()) };
  const event: AuditDraft = { outcome: "API_KEY_CREATED", details: { apiKey: id, keyName: name } };
  const isCreated = await auditedWrite(ctx, event, adminId, (tx) =>
    tx.apiKey.createMany({ data, skipDuplicates: true }),
  );
  return isCreated ? { id, key } : null;
}

export async function removeApiKey(ctx: Context, { id, name }: ApiKey, adminId?: string): Promise<void> {
  const event: AuditDraft = { outcome: "API_KEY_REMOVED", details: { apiKey: id, keyName: name } };
  await auditedWrite(ctx, event, adminId, (tx) => tx.apiKey.deleteMany({ where: { id } }));
}

/** The stored key that a request has presented, or null. */
export async function findApiKey(services: Services, presented: string): Promise<ApiKey | null> {
  const { db, now } = services;
  if (!presented.startsWith(KEY_PREFIX)) return null;
  const key = await db.apiKey.findUnique({ where: { keyHash: hashOf(services, presented) } });
  if (key && (key.lastUsedAt?.getTime() ?? 0) <= now() - NOTE_USE_EVERY_MS) {
    await db.apiKey.updateMany({ where: { id: key.id }, data: { lastUsedAt: new Date(now()) } });
  }
  return key;
}
