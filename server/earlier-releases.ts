// EARLIER RELEASES ONLY. Takes over the jobs and links that 0.1.0 and 0.2.0 left behind. It runs at each
// start and then each minute, because an older instance may go on writing them during an upgrade.
import { linkBinding, type LinkRequest } from "#lib/links/links";
import { LINK_JOB, type LinkJob } from "#lib/links/request-link";
import type { Services } from "#lib/model/context";
import { hashRecipient } from "#lib/model/job";
import { tryToOpen } from "#lib/platform/keys";

const ROWS_AT_ONCE = 1000;

// Those releases moved each job on to the pg-boss library's table. A job that one of them is running stays there.
const TAKE_BACK_JOBS = `
  WITH taken AS (
    DELETE FROM pgboss.job WHERE name = 'jobs' AND (state <> 'active' OR started_on < now() - interval '10 minutes')
    RETURNING data, state, retry_count)
  INSERT INTO pending_jobs (name, "accountId", data, tries, "runAt")
  SELECT data ->> 'name', (data ->> 'accountId')::uuid, data -> 'data', retry_count, 'epoch'
  FROM taken WHERE state IN ('created', 'retry', 'active')`;

export async function adoptEarlierWork(services: Services): Promise<void> {
  const { db } = services;
  const [found] = await db.$queryRaw<{ exists: boolean }[]>`
    SELECT to_regclass('pgboss.job') IS NOT NULL AS exists`;
  if (found?.exists) await db.$executeRawUnsafe(TAKE_BACK_JOBS);

  await addRecipientHashes(services, {
    table: "links",
    id: `"tokenHash"`,
    sealed: "secret",
    binding: linkBinding,
  });
  await addRecipientHashes(services, {
    table: "pending_jobs",
    id: "id",
    idType: "bigint",
    sealed: `data ->> '${"sealedRequest" satisfies keyof LinkJob}'`,
    binding: () => LINK_JOB,
    where: `name = '${LINK_JOB}'`,
  });
}

interface SealedRequests {
  table: string;
  id: string;
  idType?: string;
  sealed: string;
  binding(id: string): string;
  where?: string;
}

/** Those releases stored no `recipientHash`. A row that no key opens gets an empty one, and is not read again. */
async function addRecipientHashes({ db, keys }: Services, source: SealedRequests): Promise<void> {
  const { table, id, idType = "text", sealed, binding, where = "true" } = source;
  for (let count = ROWS_AT_ONCE; count === ROWS_AT_ONCE;) {
    const rows = await db.$queryRawUnsafe<{ id: string; sealed: string }[]>(`
      SELECT ${id}::text AS id, ${sealed} AS sealed FROM ${table}
      WHERE "recipientHash" IS NULL AND ${where} LIMIT ${ROWS_AT_ONCE}`);
    count = rows.length;
    if (count === 0) return;
    const hashes = rows.map((row) => {
      const request = tryToOpen(keys, row.sealed, binding(row.id));
      return request ? hashRecipient(keys, (JSON.parse(request) as LinkRequest).email) : "";
    });
    await db.$executeRawUnsafe(
      `UPDATE ${table} SET "recipientHash" = hash
       FROM unnest($1::text[], $2::text[]) AS found (found_id, hash) WHERE ${id} = found_id::${idType}`,
      rows.map((row) => row.id),
      hashes,
    );
  }
}
