import type { Queryable } from "#lib/platform/database/client";

const FAR_OFF = "now() + interval '10 years'";
const ANY_TEXT = "gen_random_uuid()::text";

/** By table: columns, and their values for the account `a`. The account's id serves as each row's own id too. */
const ROWS: Record<string, Record<string, string>> = {
  sessions: {
    id: "a.id",
    accountId: "a.id",
    tokenHash: ANY_TEXT,
    state: "'full'",
    mfaLevel: "'none'",
    browser: "''",
    createdAt: "now()",
    lastSeenAt: "now()",
    expiresAt: FAR_OFF,
  },
  client_sessions: {
    id: "a.id",
    sessionId: "a.id",
    accountId: "a.id",
    clientId: "(SELECT min(id) FROM clients)",
    grantId: "a.id",
    authenticatedAt: "now()",
  },
  client_tokens: { hash: ANY_TEXT, clientSessionId: "a.id", payload: "'{}'", expiresAt: FAR_OFF },
  links: { tokenHash: ANY_TEXT, recipientHash: ANY_TEXT, secret: "''", expiresAt: FAR_OFF },
  pending_jobs: {
    name: "'notice'",
    accountId: "a.id",
    recipientHash: ANY_TEXT,
    data: "'{}'",
    runAt: FAR_OFF,
  },
  deliveries: { accountId: "a.id", channel: "'mail'", result: "'sent'", at: "now()" },
  address_changes: {
    id: "a.id",
    accountId: "a.id",
    secret: "''",
    earlierEmailHash: ANY_TEXT,
    expiresAt: FAR_OFF,
  },
  identities: {
    issuer: "'https://provider.invalid'",
    subject: ANY_TEXT,
    accountId: "a.id",
    createdAt: "now()",
  },
  trusted_devices: {
    id: "a.id",
    accountId: "a.id",
    tokenHash: ANY_TEXT,
    browser: "''",
    lastUsedAt: "now()",
    expiresAt: FAR_OFF,
  },
  sign_in_flows: { id: ANY_TEXT, contents: "''", expiresAt: FAR_OFF },
  throttles: { key: ANY_TEXT, failures: "1", blockedUntil: "'epoch'", expiresAt: FAR_OFF },
  outbox_messages: { id: "a.id", recipientHash: ANY_TEXT, secret: "''", createdAt: "now()" },
};

/** Gives each account a session, a site's token, a link, a job and so on. A site must be registered already. */
export async function addOtherPeoplesRows(db: Queryable): Promise<void> {
  for (const [table, row] of Object.entries(ROWS)) {
    const columns = Object.keys(row).map((name) => `"${name}"`);
    await db.$executeRawUnsafe(
      `INSERT INTO ${table} (${columns}) SELECT ${Object.values(row)} FROM accounts a`,
    );
  }
  await db.$executeRawUnsafe("ANALYZE");
}
