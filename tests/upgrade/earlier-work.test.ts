import { expect, test } from "vitest";
import { forgetLinks } from "#lib/links/forget";
import { issueLink } from "#lib/links/links";
import { requestLink } from "#lib/links/request-link";
import { adoptEarlierWork } from "../../server/earlier-releases.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();

test("links and link jobs of an earlier release can be found by their recipient", async () => {
  const { db } = world.services;
  for (const email of ["leaves@example.test", "stays@example.test"]) {
    const request = { purpose: "signUp", email, returnTo: "/" };
    await issueLink(world.services, request);
    await requestLink(world.browser(), request);
  }
  await db.link.create({ data: { tokenHash: "retired", secret: "00.sealed", expiresAt: new Date() } });
  for (const table of [db.link, db.pendingJob]) await table.updateMany({ data: { recipientHash: null } });

  await adoptEarlierWork(world.services);
  await forgetLinks(world.services, db, ["leaves@example.test"]);
  expect([await db.link.count(), await db.pendingJob.count()]).toEqual([2, 1]);
  await db.pendingJob.deleteMany();
});

test("jobs that an earlier release had moved to pg-boss are taken back, unless done or running", async () => {
  const { db } = world.services;
  // The columns of pg-boss 12 that matter here.
  await db.$executeRawUnsafe(`
    CREATE SCHEMA pgboss;
    CREATE TABLE pgboss.job (name text, data jsonb, state text, retry_count int, started_on timestamptz);
    INSERT INTO pgboss.job
    SELECT 'jobs', jsonb_build_object('name', label, 'accountId', NULL, 'data', '{}'::jsonb), state, 3, now() - age
    FROM (VALUES ('new', 'created', interval '0'), ('failing', 'retry', '0'), ('done', 'completed', '0'),
      ('running', 'active', '0'), ('abandoned', 'active', '1 hour')) AS jobs (label, state, age)`);
  await adoptEarlierWork(world.services);
  await adoptEarlierWork(world.services);
  const names = (await db.pendingJob.findMany()).map(({ name }) => name);
  expect(names.sort()).toEqual(["abandoned", "failing", "new"]);
  expect(await db.$queryRaw`SELECT state FROM pgboss.job`).toEqual([{ state: "active" }]);
});
