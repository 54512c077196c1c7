import { changeBinding } from "#lib/accounts/email-changes";
import { openSecret, sealSecret } from "#lib/accounts/factors";
import type { Services } from "#lib/model/context";
import { pagesById } from "#lib/platform/database/pages";
import { keyIdOf, tryToOpen } from "#lib/platform/keys";
import { requireKey } from "#lib/platform/stored-keys";

const FACTORS_AT_ONCE = 500;

// A row that the site holds or has changed is left for the next run, so this never waits or overwrites.
const RESEAL = `
  UPDATE factors f SET secret = free.resealed FROM (
    SELECT id, resealed FROM factors JOIN unnest($1::uuid[], $2::text[], $3::text[])
      AS changed (id, secret, resealed) USING (id, secret)
    FOR NO KEY UPDATE OF factors SKIP LOCKED) AS free
  WHERE f.id = free.id`;

/** How many lasting secrets are sealed under each key, by its id. */
export async function secretsByKey({ db }: Pick<Services, "db">): Promise<Map<string, number>> {
  const rows = await db.$queryRaw<{ id: string; count: number }[]>`
    SELECT split_part(secret, '.', 1) AS id, count(*)::int
    FROM (SELECT secret FROM factors UNION ALL SELECT secret FROM stored_keys) AS sealed
    WHERE secret <> '' GROUP BY 1 ORDER BY 1`;
  return new Map(rows.map(({ id, count }) => [id, count]));
}

/**
 * Throws if a stored secret needs a key that is missing. Refusing to start is better than failing readers' sign-ins
 * one by one.
 */
export async function requireEveryKey(services: Pick<Services, "config" | "db" | "keys">): Promise<void> {
  for (const [keyId, count] of await secretsByKey(services)) {
    requireKey(services.config, services.keys, keyId, `Stored factors (${count}) need`);
  }
}

export interface Resealed {
  count: number;
  /** The ids of factors whose secret opens under no key. */
  unreadable: string[];
}

/**
 * Encrypts every stored secret under the first key, in batches. Each row names its key, so an interrupted run can
 * simply be repeated.
 */
export async function* rotateKeys({ db, keys }: Services): AsyncGenerator<Resealed> {
  const [current] = keys.keyIds;
  for (const { name, secret } of await db.storedKey.findMany()) {
    if (keyIdOf(secret) === current) continue;
    const data = { secret: keys.seal(keys.open(secret, name), name) };
    yield { ...(await db.storedKey.updateMany({ where: { name, secret }, data })), unreadable: [] };
  }

  // An undo link lasts longer than the day for which an old key is kept.
  for (const { secret, ...row } of await db.addressChange.findMany()) {
    const contents = keyIdOf(secret) !== current && tryToOpen(keys, secret, changeBinding(row));
    if (!contents) continue;
    const data = { secret: keys.seal(contents, changeBinding(row)) };
    await db.addressChange.updateMany({ where: { id: row.id, secret }, data });
  }

  const readPage = (after: string) =>
    db.factor.findMany({
      where: { id: { gt: after }, secret: { not: "" }, NOT: { secret: { startsWith: `${current}.` } } },
      select: { id: true, accountId: true, secret: true },
      orderBy: { id: "asc" },
      take: FACTORS_AT_ONCE,
    });
  for await (const factors of pagesById(FACTORS_AT_ONCE, readPage)) {
    const changes = [];
    const unreadable: string[] = [];
    for (const factor of factors) {
      try {
        changes.push({ ...factor, resealed: sealSecret(keys, factor, openSecret(keys, factor)) });
      } catch {
        unreadable.push(factor.id);
      }
    }
    const count = await db.$executeRawUnsafe(
      RESEAL,
      changes.map(({ id }) => id),
      changes.map(({ secret }) => secret),
      changes.map(({ resealed }) => resealed),
    );
    yield { count, unreadable };
  }
}
