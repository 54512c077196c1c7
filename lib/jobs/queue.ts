// Every job is a row of pending_jobs, from the commit that causes it until it has succeeded.
import type { Services } from "#lib/model/context";
import type { JobDraft } from "#lib/model/job";
import type { Queryable } from "#lib/platform/database/client";

/**
 * The SQL that queues the jobs in the JSON array `json`. `accounts/commit.ts` makes it a part of its one
 * statement, and names in `alongside` the row that must exist for anything to be queued.
 */
export const insertJobs = (json: string, alongside = "") => `
  INSERT INTO pending_jobs (name, "accountId", "recipientHash", data, "runAt")
  SELECT job.name, job."accountId", job."recipientHash", job.data, job."runAt"
  FROM ${alongside && `${alongside}, `}jsonb_populate_recordset(NULL::pending_jobs, ${json}) AS job`;

/** The rows that `insertJobs` takes. */
export const jobRows = (jobs: JobDraft[], accountId: string | null, now: number) =>
  jobs.map((job) => ({ ...job, accountId, runAt: new Date(job.runAt ?? now) }));

/**
 * Queues jobs that belong to no account, or that must outlive theirs. Pass the transaction of their cause.
 * An account's own jobs go in its `Changes`.
 */
export async function queueJobs({ now }: Pick<Services, "now">, tx: Queryable, jobs: JobDraft[]) {
  if (jobs.length === 0) return;
  await tx.$executeRawUnsafe(insertJobs("$1::jsonb"), JSON.stringify(jobRows(jobs, null, now())));
}
