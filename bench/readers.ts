import { randomUUID } from "node:crypto";
import { sealSecret, type NewFactor } from "#lib/accounts/factors";
import { chainEvents, firstLink } from "#lib/audit/chain";
import { stampEvent } from "#lib/audit/events";
import { createTotp } from "#lib/mfa/factors/totp";
import { NO_ATTEMPTS, type Account } from "#lib/model/account";
import { memoryJar, type Context, type Services } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import type { Role } from "#lib/model/roles";
import { DAY } from "#lib/platform/time";
import { deviceOf, keepDeviceCookie } from "#lib/session/cookies";

export interface Reader {
  account: Account;
  totpSecret: string;
  ctx: Context;
  jar: Map<string, string>;
}

export interface Seeding {
  role?: Role;
  /** Held beside an authenticator app. */
  also?: NewFactor;
  /** Holds no authenticator app either. */
  withoutFactor?: boolean;
  passwordHash?: string;
  /** Gives each account ten audit events over the last 90 days. */
  withHistory?: boolean;
}

export const USER_AGENT =
  "Mozilla/5.0 (Linux; Android 16; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/150.0.0.0 Mobile Safari/537.36";

const SIGN_IN: AuditDraft[] = [{ outcome: "MFA_REQUIRED" }, { outcome: "SUCCESS", factorType: "TOTP" }];
const FAILURE: AuditDraft = { outcome: "INVALID_CODE", factorType: "TOTP" };
const HISTORY: AuditDraft[] = [
  { outcome: "ACCOUNT_CREATED" },
  ...SIGN_IN,
  ...SIGN_IN,
  FAILURE,
  ...SIGN_IN,
  ...SIGN_IN,
];

let seeded = 0;

/** Returning readers, each on a known device at a public address. Written in bulk, with no slow hash. */
export async function seedReaders(
  services: Services,
  count: number,
  seeding: Seeding = {},
): Promise<Reader[]> {
  const rows = await Promise.all(Array.from({ length: count }, () => draftReader(services, seeding)));
  const insert = (table: string, records: object[], columns = "*") =>
    services.db.$executeRawUnsafe(
      `INSERT INTO ${table} ${columns === "*" ? "" : `(${columns})`}
       SELECT ${columns} FROM jsonb_populate_recordset(NULL::${table}, $1::jsonb)`,
      JSON.stringify(records),
    );
  await insert(
    "accounts",
    rows.map(({ reader }) => reader.account),
  );
  await insert(
    "factors",
    rows.flatMap(({ factors }) => factors),
  );
  await insert(
    "audit_events",
    rows.flatMap(({ events }) => events),
    `"userId", sequence, outcome, "factorType", "factorFallback", ip, "userAgent", details, timestamp, hash`,
  );
  return rows.map(({ reader }) => reader);
}

async function draftReader(
  services: Services,
  { role = "reader", also, withoutFactor, passwordHash, withHistory }: Seeding,
) {
  const number = seeded++;
  const id = randomUUID();
  const now = services.now();
  const jar = new Map<string, string>();
  // Only ever looked up in the location database.
  const ip =
    number % 4 === 0
      ? `2a02:c7c:${(number & 0xffff).toString(16)}::1`
      : `81.2.${(number >> 8) & 255}.${number & 255}`;
  const ctx: Context = {
    ...services,
    cookies: memoryJar(jar),
    visitor: { ip, userAgent: USER_AGENT, locale: "en" },
  };
  keepDeviceCookie(ctx);

  const history = (withHistory ? HISTORY : []).map((draft, index) => ({
    ...stampEvent(ctx, id, draft),
    timestamp: new Date(now - (9 - index + (number % 997) / 997) * 9 * DAY),
  }));
  const { events, ...chain } = chainEvents(
    services.keys,
    { auditCount: 0, auditHead: firstLink(services.keys, id) },
    history,
  );
  const place = await services.locate(ip);
  const account: Account = {
    ...chain,
    id,
    email: `${id.slice(0, 8)}.${number}@example.com`,
    passwordHash: passwordHash ?? null,
    role,
    locale: "en",
    createdAt: new Date(now),
    version: 0,
    attempts: NO_ATTEMPTS,
    sends: [],
    repeats: null,
    preferredFactor: null,
    emailCodesBarred: false,
    linkingBarred: false,
    knownDevices: [deviceOf(ctx, id)],
    passwordUnproven: false,
    stoppedPasswordHash: null,
    strongBrowsers: [],
    recovery: null,
    pass: null,
    lastSighting: place && { ...place, at: now - DAY },
    auditAnchor: null,
    suspendedAt: null,
    emailVerified: true,
    name: null,
    externalId: null,
    subject: null,
    entitlements: [],
  };

  const totp = createTotp();
  const factors = [...(withoutFactor ? [] : [totp]), ...(also ? [also] : [])].map(
    ({ secret, ...fields }: NewFactor) => {
      const row = { id: randomUUID(), accountId: id };
      const sealed = secret && sealSecret(services.keys, row, secret);
      return { ...row, ...fields, status: "active", name: "", secret: sealed, createdAt: account.createdAt };
    },
  );
  return { reader: { account, totpSecret: totp.secret, ctx, jar }, factors, events };
}
