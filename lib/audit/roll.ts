import type { RollEntry, RollTotal } from "#lib/generated/client";
import type { Services } from "#lib/model/context";
import type { Queryable } from "#lib/platform/database/client";
import { pagesById } from "#lib/platform/database/pages";
import type { Keys } from "#lib/platform/keys";
import { HOUR } from "#lib/platform/time";

/*
 * An account's audit events are deleted with it, so a "roll" lists every account that has ever existed. Each entry
 * must have either its account or a signed record of the deletion, called a tombstone. A signed sum of the entries'
 * keyed hashes shows whether an entry has itself been removed. New entries are added to that sum later, so that
 * sign-ups do not all wait for one row.
 */

const ENTRIES_AT_ONCE = 5000;

const COUNT_NEW = `
  UPDATE account_roll SET counted = true WHERE "accountId" = ANY (ARRAY(
    SELECT "accountId" FROM account_roll WHERE NOT counted LIMIT ${ENTRIES_AT_ONCE} FOR UPDATE SKIP LOCKED))
  RETURNING "accountId"`;

const ENTRIES_AFTER = `
  SELECT r.*, "accountId" AS id, EXISTS (SELECT FROM accounts WHERE id = r."accountId") AS present
  FROM account_roll r WHERE "accountId" > $1::uuid ORDER BY "accountId" LIMIT ${ENTRIES_AT_ONCE}`;

const UNLISTED = `SELECT FROM accounts a WHERE NOT EXISTS (SELECT FROM account_roll WHERE "accountId" = a.id) LIMIT 1`;

type Listed = Pick<RollEntry, "accountId">;

function sumOf(keys: Keys, entries: Listed[]): bigint {
  const hex = ({ accountId }: Listed) =>
    Buffer.from(keys.hash("roll-entry", accountId), "base64url").toString("hex");
  return entries.reduce((sum, entry) => sum + BigInt(`0x${hex(entry)}`), 0n);
}

const signTotal = (keys: Keys, { begunAt, sum }: Pick<RollTotal, "begunAt" | "sum">) =>
  keys.hash("roll-total", begunAt.getTime(), sum);

const signTombstone = (
  keys: Keys,
  { accountId, deletedAt, deletedBy }: Pick<RollEntry, "accountId" | "deletedAt" | "deletedBy">,
) => keys.hash("tombstone", accountId, deletedAt?.getTime() ?? "", deletedBy ?? "");

/** `deletedBy` is an admin's account id or a fixed word. */
export async function writeTombstone(
  { keys, now }: Services,
  tx: Queryable,
  accountId: string,
  deletedBy: string,
) {
  const facts = { accountId, deletedAt: new Date(now()), deletedBy };
  const tombstone = { ...facts, signature: signTombstone(keys, facts) };
  await tx.rollEntry.upsert({ where: { accountId }, create: tombstone, update: tombstone });
}

/**
 * Lets an operator put a deletion made in SQL on record. False unless the account is on the roll, is gone, and has no
 * tombstone.
 */
export async function acceptDeletion(services: Services, accountId: string): Promise<boolean> {
  const { db, keys } = services;
  const entry = await db.rollEntry.findUnique({ where: { accountId } });
  if (!entry || entry.signature === signTombstone(keys, entry)) return false;
  if ((await db.account.count({ where: { id: accountId } })) > 0) return false;
  await writeTombstone(services, db, entry.accountId, "sql");
  services.log.warn({ userId: entry.accountId }, "a deletion made in SQL was accepted");
  return true;
}

/**
 * Adds new entries to the total. A forged total is left as it is, because adding to it would give it a true
 * signature.
 */
export async function countRoll({ db, keys, log, now }: Services): Promise<void> {
  const countSome = async (tx: Queryable) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('presspass roll'))`;
    const total = await tx.rollTotal.findFirst();
    if (total && total.signature !== signTotal(keys, total)) {
      log.error("the total of the roll of accounts is forged, and is kept as it is");
      return 0;
    }
    const entries = await tx.$queryRawUnsafe<Listed[]>(COUNT_NEW);
    if (entries.length === 0) return 0;
    if (!total) log.info("the roll of accounts was begun");
    const sum = String(BigInt(total?.sum ?? 0) + sumOf(keys, entries));
    const facts = { id: 1, begunAt: total?.begunAt ?? new Date(now()), sum };
    const signed = { ...facts, signature: signTotal(keys, facts) };
    await tx.rollTotal.upsert({ where: { id: 1 }, create: signed, update: signed });
    return entries.length;
  };
  while ((await db.$transaction(countSome)) === ENTRIES_AT_ONCE);
}

export interface CheckedRoll {
  /** How many accounts have a true tombstone. */
  deleted: number;
  missing: { accountId: string; kind: "no-tombstone" | "forged-tombstone" }[];
  /** False if an entry was removed, or the total altered. */
  addsUp: boolean;
  begunAt?: Date;
}

/** Reads one snapshot, and takes no lock. */
export function verifyRoll({ db, keys }: Pick<Services, "db" | "keys">): Promise<CheckedRoll> {
  const check = async (tx: Queryable): Promise<CheckedRoll> => {
    const total = await tx.rollTotal.findFirst();
    const missing: CheckedRoll["missing"] = [];
    let [deleted, sum] = [0, 0n];
    const readPage = (after: string) =>
      tx.$queryRawUnsafe<(RollEntry & { id: string; present: boolean })[]>(ENTRIES_AFTER, after);
    for await (const entries of pagesById(ENTRIES_AT_ONCE, readPage)) {
      const summed = entries.filter(({ counted }) => counted);
      sum += sumOf(keys, summed);
      for (const entry of entries.filter(({ present }) => !present)) {
        const { accountId, deletedAt, signature } = entry;
        if (signature === signTombstone(keys, entry)) deleted++;
        else missing.push({ accountId, kind: deletedAt || signature ? "forged-tombstone" : "no-tombstone" });
      }
    }
    const isSigned = !total || total.signature === signTotal(keys, total);
    const isWhole = (await tx.$executeRawUnsafe(UNLISTED)) === 0;
    const addsUp = isSigned && isWhole && String(sum) === (total?.sum ?? "0");
    return { deleted, missing, addsUp, begunAt: total?.begunAt };
  };
  return db.$transaction(check, { isolationLevel: "RepeatableRead", timeout: HOUR });
}
