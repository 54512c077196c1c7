import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { runningCluster } from "#lib/platform/database/postgres-cluster";

const OUTAGE_MS = 2000;
const LONGER_THAN_A_MAIL_TIME_OUT_MS = 3000;

export async function until(what, seconds, isTrue) {
  for (const deadline = Date.now() + seconds * 1000; !(await isTrue().catch(() => false)); await pause(200)) {
    assert(Date.now() < deadline, `After ${seconds} s, still waiting until ${what}`);
  }
}

const statuses = ({ instances }, path) =>
  Promise.all(instances.map(async ({ url }) => (await fetch(url + path)).status));

export const untilHealthy = (live) =>
  until("both instances are healthy", 60, async () =>
    (await statuses(live, "/api/health")).every((status) => status === 200),
  );

const killInstance = async (live, round) => {
  await live.instances[round % 2].stop("SIGKILL");
  await live.start(round % 2);
};

/** Nobody starts it again by hand: whoever holds the embedded database does. */
const stopPostgres = (signal) => async (live) => {
  const { pid } = runningCluster(live.folder);
  process.kill(pid, signal);
  await until("PostgreSQL is back", 60, async () => {
    const restarted = runningCluster(live.folder);
    return restarted && restarted.pid !== pid && live.services.db.$queryRaw`SELECT 1`;
  });
};

const cutOffDatabase = async (live, round) => {
  live.relay.set(round % 2 ? "down" : "hung");
  assert.deepEqual(await statuses(live, "/api/health"), [503, 503]);
  await pause(OUTAGE_MS);
  assert.deepEqual(await statuses(live, "/sign-in"), [503, 503]);
  live.relay.set("up");
};

const hangMail = async ({ mail }) => {
  mail.mode = "hang";
  await pause(LONGER_THAN_A_MAIL_TIME_OUT_MS);
  mail.mode = "accept";
};

const failWebhooks = async ({ receiver }) => {
  receiver.faults.push("hang", 500, "delivers anyway", "hang", 503);
  await until("the webhooks have met every fault", 60, async () => receiver.faults.length === 0);
};

export const FAULTS = {
  "the receiver of webhooks hangs, fails, or loses its answer": failWebhooks,
  "an instance gets SIGKILL": killInstance,
  "PostgreSQL restarts": stopPostgres("SIGINT"),
  "the mail server hangs": hangMail,
  "PostgreSQL gets SIGKILL": stopPostgres("SIGKILL"),
  "the database hangs, or refuses": cutOffDatabase,
  "an instance gets SIGKILL while the mail server hangs": (live, round) =>
    Promise.all([hangMail(live), pause(1000).then(() => killInstance(live, round + 1))]),
};
