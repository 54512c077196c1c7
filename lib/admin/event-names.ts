import { EVENT_SOURCES } from "#lib/audit/sources";
import type { AuditEvent } from "#lib/model/event";
import type { Queryable } from "#lib/platform/database/client";
import { isUuid } from "#lib/platform/uuid";

/** What the ids in some events stand for, by id. An id that is missing belongs to something that is gone. */
export type Names = Map<string, string>;

// A site or an API key that has been removed is named by the event of its removal.
const NAMES = `
  SELECT details ->> 'client' AS id, details ->> 'siteName' AS name
  FROM (${EVENT_SOURCES.accounts} UNION ALL ${EVENT_SOURCES.operator}) AS e
  WHERE outcome = 'CLIENT_REMOVED' AND details ->> 'client' = ANY ($1::text[]) AND details ->> 'siteName' IS NOT NULL
  UNION ALL SELECT details ->> 'apiKey', details ->> 'keyName'
  FROM (${EVENT_SOURCES.accounts} UNION ALL ${EVENT_SOURCES.operator}) AS e
  WHERE outcome = 'API_KEY_REMOVED' AND details ->> 'apiKey' = ANY ($1::text[])
  UNION ALL SELECT id::text, name FROM api_keys WHERE id::text = ANY ($1::text[])
  UNION ALL SELECT id::text, name FROM clients WHERE id::text = ANY ($1::text[])
  UNION ALL SELECT id::text, email FROM accounts WHERE id = ANY ($1::text[]::uuid[])`;

/** The e-mail addresses of the accounts, and the names of the sites and API keys, that these events mention. */
export async function namesIn(
  db: Queryable,
  events: Pick<AuditEvent<string | null>, "userId" | "details">[],
): Promise<Names> {
  const mentioned = events.flatMap(({ userId, details }) => [
    userId,
    details.by,
    details.client,
    details.account,
  ]);
  const ids = [...new Set(mentioned.map((id) => String(id).replace(/^api:/, "")).filter(isUuid))];
  const rows = await db.$queryRawUnsafe<{ id: string; name: string }[]>(NAMES, ids);
  return new Map(rows.map(({ id, name }) => [id, name]));
}
