// A command is a process of its own, and nobody collects its log or its metrics. So it passes its events to
// the running site in a job, and the site logs and counts them as it does its own.
import { publishEvents, type PublishedEvent, type Publisher } from "#lib/audit/events";
import { queueJobs } from "#lib/jobs/queue";
import type { Context, JobHandler } from "#lib/model/context";

export const RELAY_JOB = "log-events";

const EVENTS_PER_JOB = 500;

/** Runs a command's work, and queues the events that it published, also when it fails half way. */
export async function relayingEvents(ctx: Context, work: (ctx: Publisher) => Promise<void>): Promise<void> {
  const waiting: PublishedEvent[] = [];
  let queued = Promise.resolve();

  function queueWaiting() {
    const job = { name: RELAY_JOB, data: { events: waiting.splice(0) } };
    queued = queued
      .then(() => queueJobs(ctx, ctx.db, [job]))
      .catch((err: unknown) => ctx.log.error({ err }, "events could not be passed on to the site's log"));
  }
  function onEvent(event: PublishedEvent) {
    if (waiting.push(event) === EVENTS_PER_JOB) queueWaiting();
  }

  try {
    await work({ ...ctx, onEvent });
  } finally {
    if (waiting.length > 0) queueWaiting();
    await queued;
  }
}

export const logRelayedEvents: JobHandler = async (ctx, { data }) =>
  publishEvents(ctx, (data as { events: PublishedEvent[] }).events);
