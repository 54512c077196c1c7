// A later import may add what an account lacks, as long as its owner has never used it. It replaces nothing.
import { changeAccount } from "#lib/accounts/change";
import { departureHash } from "#lib/accounts/departures";
import { insertFactor } from "#lib/accounts/factors";
import { FIRST_DEVICE } from "#lib/accounts/imported/first-sign-in";
import { WORDPRESS_PREFIX } from "#lib/accounts/imported/schemes";
import { oldHashIn } from "#lib/accounts/imported/stored-hash";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { AuditOutcome } from "#lib/model/event";
import type { Queryable } from "#lib/platform/database/client";
import { DAY } from "#lib/platform/time";
import { isUuid } from "#lib/platform/uuid";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { hasLeft } from "./clashes.ts";
import type { Arrival } from "./plan.ts";
import { storedHashOf } from "./write.ts";

/** Events that can happen to an account that its owner has not yet got into. Any other means "used". */
const BEFORE_FIRST_USE: AuditOutcome[] = [
  "ACCOUNT_CREATED",
  "ACCOUNT_IMPORTED",
  "ACCOUNT_UPDATED",
  "ACCOUNT_SUSPENDED",
  "ACCOUNT_RESTORED",
  "INVALID_CREDENTIALS",
  "SUSPENDED_SIGN_IN",
  "SSO_REFUSED",
  "UNLOCKED",
  "RESET_LINK_SENT",
  "ACCOUNTS_EXPORTED",
  "SECRETS_EXPORTED",
];

type Columns = "id" | "email" | "role" | "name" | "externalId" | "subject" | "entitlements" | "passwordHash";

export interface Existing extends Pick<Account, Columns | "emailVerified" | "createdAt" | "suspendedAt"> {
  hasFactors: boolean;
  /** It came from another Presspass, where its owner may have used it. */
  wasMoved: boolean;
  /** The kinds of event in its history. Null if it has been signed in to, or if old events have been pruned. */
  outcomes: AuditOutcome[] | null;
}

const FIND = `
  SELECT id::text, email, "emailVerified", role::text, name, "externalId", subject, entitlements, "passwordHash", "createdAt", "suspendedAt",
    EXISTS (SELECT FROM factors WHERE "accountId" = a.id) AS "hasFactors",
    EXISTS (SELECT FROM audit_events WHERE "userId" = a.id AND sequence = 1 AND details ->> 'moved' = 'true') AS "wasMoved",
    CASE WHEN '${FIRST_DEVICE}' = ANY ("knownDevices") AND "auditAnchor" IS NULL
      THEN ARRAY(SELECT DISTINCT outcome FROM audit_events WHERE "userId" = a.id) END AS outcomes
  FROM accounts a WHERE email = ANY ($1::text[])`;

export async function findExisting(db: Queryable, emails: string[]): Promise<Map<string, Existing>> {
  const found = await db.$queryRawUnsafe<Existing[]>(FIND, emails);
  return new Map(found.map((account) => [account.email, account]));
}

type Gap =
  | "emailVerified"
  | "password"
  | "factors"
  | "suspended"
  | "name"
  | "externalId"
  | "subject"
  | "entitlements"
  | "createdAt";

/**
 * Two users of the old system can have had the same e-mail address. What the export says of one is not true of the
 * other.
 */
function isOtherUser(account: Existing, { moved, externalId, password }: Arrival): boolean {
  if (moved) return moved.columns.id !== account.id;
  if (account.externalId !== null) return externalId !== account.externalId;
  // With no id to compare, only the old password hash can tell them apart.
  const storedHash = oldHashIn(account.passwordHash);
  return storedHash !== undefined && "hash" in password && !password.hash.endsWith(storedHash);
}

function gapsIn(account: Existing, arrival: Arrival): Gap[] {
  // Release 0.2.0 did not store the export's word on the e-mail address, so this alone is filled in for used
  // accounts too.
  const isVouchedFor = arrival.verified && !account.emailVerified && !isOtherUser(account, arrival);
  return [...(isVouchedFor ? (["emailVerified"] as const) : []), ...gapsBeforeFirstUse(account, arrival)];
}

function gapsBeforeFirstUse(account: Existing, arrival: Arrival): Gap[] {
  const { outcomes } = account;
  if (!outcomes?.every((outcome) => BEFORE_FIRST_USE.includes(outcome))) return [];
  if (arrival.moved || account.wasMoved) {
    // A moved account arrives whole, except that an export without secrets leaves out its password.
    const isOwnLine = account.wasMoved && arrival.moved?.columns.id === account.id;
    return isOwnLine && !account.passwordHash && "hash" in arrival.password ? ["password"] : [];
  }
  const isSameUser = arrival.externalId !== undefined && arrival.externalId === account.externalId;
  // Anyone can have registered an unverified e-mail address in the old system, and a reader's row must not open a
  // staff account.
  if ((arrival.verified === false && !isSameUser) || arrival.role !== account.role) return [];

  const newHash = "hash" in arrival.password ? oldHashIn(arrival.password.hash) : undefined;
  // Release 0.2.0 stored the same hash without noting that it is WordPress's.
  const isBetterRead = newHash === `${WORDPRESS_PREFIX}${oldHashIn(account.passwordHash)}`;
  // What billing or an admin has removed or lifted on purpose stays so.
  const isUnedited = !outcomes.includes("ACCOUNT_UPDATED");
  const gaps: Partial<Record<Gap, unknown>> = {
    password: !("missing" in arrival.password) && (!account.passwordHash || isBetterRead),
    factors: arrival.factors.length > 0 && !account.hasFactors,
    suspended: arrival.suspended && !account.suspendedAt && !outcomes.includes("ACCOUNT_RESTORED"),
    name: arrival.name && !account.name && isUnedited,
    externalId: arrival.externalId && !account.externalId && isUnedited,
    // No site has been given this account's `sub` yet.
    subject: arrival.subject && !account.subject,
    entitlements: arrival.entitlements.length > 0 && account.entitlements.length === 0 && isUnedited,
    createdAt: (arrival.joinedAt ?? Infinity) < account.createdAt.getTime() - DAY,
  };
  return (Object.keys(gaps) as Gap[]).filter((gap) => gaps[gap]);
}

/** Leaves out an id that is another account's, or was a deleted account's `sub`. */
async function withoutTakenIds({ db, keys }: Context, { externalId, subject }: Arrival, gaps: Gap[]) {
  if (!gaps.includes("externalId") && !gaps.includes("subject")) return gaps;
  const asUuid = isUuid(subject) ? subject : null;
  const [taken] = await db.$queryRaw<[Partial<Record<Gap, boolean>>]>`
    SELECT EXISTS (SELECT FROM accounts WHERE "externalId" = ${externalId ?? null}) AS "externalId",
      EXISTS (SELECT FROM accounts WHERE subject = ${subject ?? null})
      OR EXISTS (SELECT FROM account_roll WHERE "accountId" = ${asUuid}::uuid)
      OR EXISTS (SELECT FROM departures WHERE hash = ${departureHash(keys, "subject", subject ?? "")}) AS subject`;
  return gaps.filter((gap) => !taken[gap]);
}

/** Returns what it has filled in, or in a dry run what it would. */
export async function fillIn(
  ctx: Context,
  account: Existing,
  arrival: Arrival,
  dryRun = false,
): Promise<Gap[]> {
  const expected = await withoutTakenIds(ctx, arrival, gapsIn(account, arrival));
  // Billing may have made a new account for a reader who left. That account must not get their old password.
  if (expected.length === 0 || (await hasLeft(ctx, arrival))) return [];
  if (dryRun) return expected;
  const passwordHash = expected.includes("password") ? await storedHashOf(ctx, arrival) : null;

  return changeAccount(ctx, account.id, async (change) => {
    const { tx } = change;
    // Its owner may have signed in since the first look.
    const current = (await findExisting(tx, [arrival.email])).get(arrival.email);
    const gaps =
      current?.id === account.id ? gapsIn(current, arrival).filter((gap) => expected.includes(gap)) : [];
    const { name, externalId, subject, entitlements, joinedAt = 0 } = arrival;
    for (const gap of gaps) {
      if (gap === "emailVerified") change.update({ emailVerified: true });
      if (gap === "password") change.update({ passwordHash });
      if (gap === "password" && arrival.moved?.passwordBarredFromRecovery)
        change.update({ stoppedPasswordHash: passwordHash });
      if (gap === "factors")
        for (const { type, data, secret } of arrival.factors)
          await insertFactor(ctx, change, { type, data, secret });
      if (gap === "name") change.update({ name });
      if (gap === "externalId") change.update({ externalId });
      if (gap === "entitlements") change.update({ entitlements });
      if (gap === "suspended") {
        await endWhatChangeEnds(ctx, change, "suspended");
        change.update({ suspendedAt: new Date(ctx.now()) });
      }
      // `change.update` cannot write these two columns, because nothing but an import may change them.
      if (gap === "subject") await tx.account.update({ where: { id: account.id }, data: { subject } });
      if (gap === "createdAt")
        await tx.account.update({ where: { id: account.id }, data: { createdAt: new Date(joinedAt) } });
    }
    if (gaps.length > 0) change.audit({ outcome: "ACCOUNT_IMPORTED", details: { changed: gaps } });
    return gaps;
  });
}
