import { randomUUID } from "node:crypto";
import { credentialLookup, sealSecret } from "#lib/accounts/factors";
import { FIRST_DEVICE } from "#lib/accounts/imported/first-sign-in";
import { hashPassword } from "#lib/accounts/password";
import { webhookJobs } from "#lib/accounts/webhooks";
import { chainEvents, firstLink } from "#lib/audit/chain";
import { publishEvents, stampEvent } from "#lib/audit/events";
import { EVENT_COLUMNS } from "#lib/audit/sources";
import { defaultLocale } from "#lib/i18n/locales";
import { queueJobs } from "#lib/jobs/queue";
import type { KeyData } from "#lib/mfa/factors/webauthn-ceremony";
import { NO_ATTEMPTS } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Queryable } from "#lib/platform/database/client";
import type { Keys } from "#lib/platform/keys";
import { HOUR } from "#lib/platform/time";
import type { ImportedFactor } from "./entry.ts";
import type { Arrival } from "./plan.ts";

const ACCOUNT = `id, email, "emailVerified", name, "externalId", subject, entitlements, "passwordHash", role, locale,
  "createdAt", "suspendedAt", "preferredFactor", "emailCodesBarred", "linkingBarred", "passwordUnproven",
  "stoppedPasswordHash", "auditCount", "auditHead"`;
const FACTOR = `id, "accountId", type, status, name, secret, data, lookup, "createdAt"`;
const IDENTITY = `issuer, subject, "accountId", "createdAt"`;

// One statement, so that no account ever exists without its factors. Columns not named take their defaults.
const INSERT = `
  WITH created AS (
    INSERT INTO accounts (${ACCOUNT}, attempts, "knownDevices")
    SELECT ${ACCOUNT}, $5::jsonb, ARRAY['${FIRST_DEVICE}'] FROM json_populate_recordset(NULL::accounts, $1::json)
    ON CONFLICT DO NOTHING RETURNING id AS created_id
  ), their_factors AS (
    INSERT INTO factors (${FACTOR})
    SELECT ${FACTOR} FROM json_populate_recordset(NULL::factors, $2::json) JOIN created ON created_id = "accountId"
  ), their_identities AS (
    INSERT INTO identities (${IDENTITY})
    SELECT ${IDENTITY} FROM json_populate_recordset(NULL::identities, $3::json) JOIN created ON created_id = "accountId"
    ON CONFLICT DO NOTHING
  ), their_events AS (
    INSERT INTO audit_events (${EVENT_COLUMNS})
    SELECT ${EVENT_COLUMNS} FROM json_populate_recordset(NULL::audit_events, $4::json) JOIN created ON created_id = "userId"
  )
  SELECT created_id::text AS id FROM created`;

/** A key is found by a keyed hash, which is different on each site and so is made anew. */
export const lookupOf = (keys: Keys, { type, data, status }: ImportedFactor) =>
  type === "WEBAUTHN" && status !== "disabled"
    ? credentialLookup(keys, (data as KeyData).credentialId)
    : null;

export async function storedHashOf(ctx: Context, { password }: Arrival): Promise<string | null> {
  if ("plain" in password) return hashPassword(ctx, password.plain);
  return "hash" in password ? password.hash : null;
}

async function rowsFor(ctx: Context, arrival: Arrival) {
  const { email, role, suspended, entitlements, factors, moved } = arrival;
  const id = moved?.columns.id ?? randomUUID();
  const passwordHash = await storedHashOf(ctx, arrival);
  const details = {
    role,
    suspended,
    password: passwordHash !== null,
    factorTypes: factors.map(({ type }) => type),
    ...(moved && { moved: true }),
  };
  const event = stampEvent(ctx, id, { outcome: "ACCOUNT_IMPORTED", details });
  const start = { auditCount: 0, auditHead: firstLink(ctx.keys, id) };
  const { events, ...chain } = chainEvents(ctx.keys, start, [event]);
  const now = event.timestamp;
  const account = {
    ...{ id, email, role, entitlements, passwordHash, locale: defaultLocale(), ...chain },
    // The e-mail address counts as verified only if the export says so.
    emailVerified: arrival.verified === true,
    name: arrival.name ?? null,
    externalId: arrival.externalId ?? null,
    subject: arrival.subject,
    createdAt: new Date(arrival.joinedAt ?? now),
    suspendedAt: suspended ? now : null,
    ...{ emailCodesBarred: false, linkingBarred: false, passwordUnproven: false, ...moved?.columns },
    stoppedPasswordHash: moved?.passwordBarredFromRecovery ? passwordHash : null,
  };
  return {
    ...{ arrival, event, events, account },
    identities: moved?.identities.map((identity) => ({ ...identity, accountId: id, createdAt: now })) ?? [],
    factors: factors.map((factor) => {
      const row = { id: randomUUID(), accountId: id };
      const secret = factor.secret && sealSecret(ctx.keys, row, factor.secret);
      return {
        status: "active",
        name: "",
        createdAt: now,
        ...factor,
        ...row,
        secret,
        lookup: lookupOf(ctx.keys, factor),
      };
    }),
  };
}

/** Returns those that it created. An e-mail address or id that someone has taken meanwhile is left as it is. */
export async function createAccounts(ctx: Context, arrivals: Arrival[]): Promise<Arrival[]> {
  if (arrivals.length === 0) return [];
  const all: Awaited<ReturnType<typeof rowsFor>>[] = [];
  for (const arrival of arrivals) all.push(await rowsFor(ctx, arrival));

  async function insert(db: Queryable) {
    const inserted = await db.$queryRawUnsafe<{ id: string }[]>(
      INSERT,
      JSON.stringify(all.map(({ account }) => account)),
      JSON.stringify(all.flatMap(({ factors }) => factors)),
      JSON.stringify(all.flatMap(({ identities }) => identities)),
      JSON.stringify(all.flatMap(({ events }) => events)),
      JSON.stringify(NO_ATTEMPTS),
    );
    const ids = new Set(inserted.map(({ id }) => id));
    const created = all.filter(({ account }) => ids.has(account.id));
    const webhooks = created.flatMap(({ account }) => webhookJobs(ctx, "account.created", account));
    await queueJobs(ctx, db, webhooks);
    return created;
  }
  const created = await ctx.db.$transaction(insert, { timeout: HOUR });
  const events = created.map(({ event }) => event);
  publishEvents(ctx, events);
  return created.map(({ arrival }) => arrival);
}
