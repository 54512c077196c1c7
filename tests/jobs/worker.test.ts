import { beforeEach, expect, onTestFinished, test } from "vitest";
import { queueJobs } from "#lib/jobs/queue";
import { startWorker } from "#lib/jobs/worker";
import { useWorld } from "../support/world.ts";

const world = useWorld();
const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 20 });
const waiting = () => world.services.db.pendingJob.count();
const queue = (count, name, data = {}) =>
  queueJobs(
    world.services,
    world.services.db,
    Array.from({ length: count }, (_, number) => ({ name, data: { ...data, number } })),
  );

function start(jobHandlers) {
  const worker = startWorker({ ...world.runtime, services: { ...world.services, jobHandlers } });
  onTestFinished(() => worker.stop());
  return worker;
}

beforeEach(() => world.services.db.pendingJob.deleteMany());

test("a mail server or a site that hangs holds up no other channel and no other site", async () => {
  const hang = Promise.withResolvers();
  const [hanging, done] = [[], []];
  async function handle(_ctx, { name, data }) {
    if (data.clientId === "archive") return done.push(name);
    hanging.push(name);
    await hang.promise;
  }
  await queue(60, "notice");
  await queue(60, "client-logout", { clientId: "forum" });
  start({ notice: handle, "client-logout": handle });
  await eventually(() => hanging.length).toBe(20);

  await queue(1, "client-logout", { clientId: "archive" });
  await eventually(() => done).toEqual(["client-logout"]);
  expect(hanging).toHaveLength(20);
  hang.resolve();
  await eventually(waiting).toBe(0);
});

test("several instances run each job once", async () => {
  const done = [];
  await queue(90, "note");
  for (let instance = 0; instance < 3; instance++)
    start({ note: async (_ctx, { data }) => done.push(data.number) });
  await eventually(waiting).toBe(0);
  expect(done.sort((a, b) => a - b)).toEqual([...Array(90).keys()]);
});

test("a job that fails waits longer each time, and is given up after its last try", async () => {
  const { db } = world.services;
  const secondsToNextTry = async () => ((await db.pendingJob.findFirst()).runAt - world.now()) / 1000;
  await queue(1, "fails");
  start({ fails: () => Promise.reject(new Error("No")) });
  await eventually(secondsToNextTry).toBe(2);
  world.advance(2);
  await eventually(secondsToNextTry).toBe(4);

  await db.pendingJob.updateMany({ data: { tries: 499, runAt: new Date(0) } });
  await eventually(waiting).toBe(0);
  expect(world.logs.join()).toContain("given up");
});

test("the job of an instance that died is taken up when its time has run out", async () => {
  const dead = Promise.withResolvers();
  const tries = [];
  await queue(1, "note");
  start({ note: () => (tries.push("first"), dead.promise) });
  await eventually(() => tries).toEqual(["first"]);
  start({ note: async () => tries.push("second") });
  world.advance(60);
  await eventually(() => tries).toEqual(["first", "second"]);
  dead.resolve();
});
