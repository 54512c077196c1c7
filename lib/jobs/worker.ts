import { setTimeout as pause } from "node:timers/promises";
import type { Job } from "#lib/model/job";
import type { Runtime } from "#lib/model/runtime";
import { SECOND } from "#lib/platform/time";
import { runJob } from "./run.ts";

const LOOK_EVERY_MS = 500;
/** The pause between two looks while a lane is busy. It lets jobs gather, so that one statement takes many. */
const BUSY_LOOK_EVERY_MS = 50;
const STOP_WITHIN_MS = 10_000;
const RUNNING_PER_LANE = 10;

// The wait between two tries doubles from 2 seconds up to 10 minutes. This many tries take over three days.
const MAX_TRIES = 500;
const retryDelayMs = (tries: number) => Math.min(2 ** tries, 600) * SECOND;

// Each kind of job has its own lane, and so has each site's logouts. A service that hangs fills only its lane.
// The index "pending_jobs_lane_idx" is on this very expression.
const LANE = `(name || ' ' || coalesce(data ->> 'clientId', ''))`;

// Takes the due jobs of every lane. It jumps through the index from one lane to the next, so a long lane costs no
// more than a short one. $1 is now. A taken job is not due again until $2, by when its instance has either finished
// it or died. $3 and $4 are the ids and the lanes of the jobs that this instance is still running.
const TAKE_DUE = `-- prepare: take-jobs
  WITH RECURSIVE lanes (lane) AS (
    SELECT min(${LANE}) FROM pending_jobs
    UNION ALL
    SELECT (SELECT min(${LANE}) FROM pending_jobs WHERE ${LANE} > lane) FROM lanes WHERE lane IS NOT NULL)
  UPDATE pending_jobs SET "runAt" = $2, tries = tries + 1
  WHERE id = ANY (ARRAY(
    SELECT id FROM lanes, LATERAL (
      SELECT id FROM pending_jobs WHERE ${LANE} = lane AND "runAt" <= $1 AND id <> ALL ($3::bigint[])
      ORDER BY "runAt" LIMIT ${RUNNING_PER_LANE} - cardinality(array_positions($4::text[], lane))
      FOR UPDATE SKIP LOCKED) AS due))
  RETURNING id, name, "accountId", data, tries, ${LANE} AS lane`;

const FINISH = `-- prepare: finish-job
  DELETE FROM pending_jobs WHERE id = $1`;

type TakenJob = Job & { id: bigint; tries: number; lane: string };

/** Runs due jobs until it is stopped. Any number of instances may do so side by side. */
export function startWorker({ services, watch }: Runtime) {
  const { config, db, log, now } = services;
  // Long enough for a job that sends several messages, each of which runs to its deadline.
  const leaseMs = (20 + 8 * config.DELIVERY_TIMEOUT_SECONDS) * SECOND;
  const running = new Map<TakenJob, Promise<void>>();
  // An outage is logged once, by the watch.
  const report = (err: unknown) => void (watch.isUp() && log.warn({ err }, "the job queue met a fault"));

  async function attempt({ id, tries, ...job }: TakenJob): Promise<void> {
    const jobLog = log.child({ job: job.name, jobId: String(id) });
    try {
      await runJob({ ...services, log: jobLog }, job);
    } catch (err) {
      if (tries < MAX_TRIES) {
        const runAt = new Date(now() + retryDelayMs(tries));
        await db.pendingJob.updateMany({ where: { id }, data: { runAt } });
        return jobLog.warn({ err }, "a job failed and will be tried again");
      }
      jobLog.error({ err }, "a job failed for three days and is given up");
    }
    await db.$executeRawUnsafe(FINISH, id);
  }

  async function startDueJobs(): Promise<void> {
    const underWay = [...running.keys()];
    const due = await db.$queryRawUnsafe<TakenJob[]>(
      TAKE_DUE,
      new Date(now()),
      new Date(now() + leaseMs),
      underWay.map(({ id }) => id),
      underWay.map(({ lane }) => lane),
    );
    for (const job of due) {
      const attempted = attempt(job).catch(report);
      running.set(job, attempted);
      void attempted.then(() => running.delete(job));
    }
  }

  const stopping = new AbortController();
  const looking = (async () => {
    while (!stopping.signal.aborted) {
      await startDueJobs().catch(report);
      const lanes = Map.groupBy(running.keys(), ({ lane }) => lane);
      const hasBacklog = [...lanes.values()].some((jobs) => jobs.length > RUNNING_PER_LANE / 2);
      await pause(hasBacklog ? BUSY_LOOK_EVERY_MS : LOOK_EVERY_MS, null, stopping).catch(() => {});
    }
  })();

  return {
    /** A job that has not finished in time is left to the next instance. */
    async stop() {
      stopping.abort();
      await looking;
      await Promise.race([Promise.all(running.values()), pause(STOP_WITHIN_MS, null, { ref: false })]);
    },
  };
}
