import { setTimeout as pause } from "node:timers/promises";
import { systemContext, type Chore } from "#lib/model/context";
import type { Runtime } from "#lib/model/runtime";

const LOOK_EVERY_MS = 20_000;

// Periods are counted from 03:41 UTC, so a daily chore runs then, and an hourly one at 41 minutes past.
// Only one instance's statement moves "dueAt" on, and that instance runs the chore. A new chore waits for its
// first period to end. The database's clock is used, since it is the same for every instance.
const TAKE_DUE = `
  INSERT INTO chores (name, "dueAt")
  SELECT name, date_bin(period, now(), '2000-01-01 03:41Z') + period
  FROM unnest($1::text[], $2::int[]) AS chore (name, minutes), make_interval(mins => minutes) AS period
  ORDER BY name
  ON CONFLICT (name) DO UPDATE SET "dueAt" = excluded."dueAt", runs = chores.runs + 1 WHERE chores."dueAt" <= now()
  RETURNING name, runs`;

/** Runs each chore once in its period, on one of the instances. A chore that fails waits for its next period. */
export async function startChores({ services, watch }: Runtime, chores: Chore[]) {
  const running = new Map<string, Promise<unknown>>();

  async function startDueChores(): Promise<void> {
    const idle = chores.filter(({ name }) => !running.has(name));
    const taken = await services.db.$queryRawUnsafe<{ name: string; runs: number }[]>(
      TAKE_DUE,
      idle.map(({ name }) => name),
      idle.map(({ everyMinutes }) => everyMinutes),
    );
    for (const { name, run } of idle) {
      if (!taken.some((row) => row.name === name && row.runs > 0)) continue;
      const log = services.log.child({ job: name });
      const done = run(systemContext({ ...services, log }, "job"))
        .catch((err: unknown) => log.warn({ err }, "a chore failed and will be tried again"))
        .finally(() => running.delete(name));
      running.set(name, done);
    }
  }

  await startDueChores();
  // An outage is logged once, by the watch.
  const report = (err: unknown) => watch.isUp() && services.log.warn({ err }, "the chores met a fault");
  const timer = setInterval(() => void startDueChores().catch(report), LOOK_EVERY_MS);

  return {
    /** Chores work in small batches, so one that is cut off loses nothing. */
    async stop() {
      clearInterval(timer);
      await Promise.race([Promise.all(running.values()), pause(5000, null, { ref: false })]);
    },
  };
}
