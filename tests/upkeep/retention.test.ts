import { beforeEach, expect, test } from "vitest";
import { outboxSenders } from "#lib/delivery/outbox";
import { startChores } from "#lib/jobs/chores";
import { verify } from "#lib/mfa/pipeline/verify";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { signIn } from "#lib/sign-in/password";
import { pruneExpired } from "#lib/upkeep/retention";
import { CHORES } from "../../server/chores.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();
const [HOUR, DAY] = [3600, 86_400];
/** What signing in leaves to lapse. */
const ONLY_COUNTS = { throttles: expect.any(Number) };

async function pruneAfter(seconds) {
  world.advance(seconds);
  const pruned = await pruneExpired(world.browser());
  return Object.fromEntries(Object.entries(pruned).filter(([, count]) => count > 0));
}

beforeEach(() => pruneAfter(100 * DAY));

test("a partial session is kept a day past its end, so that its holder is told why", async () => {
  const account = await world.account();
  const browser = await world.partial(account);
  await signIn(browser, { ...account, returnTo: "/articles/kept" });
  await world.partial(account);
  expect(await pruneAfter(DAY)).toEqual(ONLY_COUNTS);
  const { redirectTo } = await verify(browser, { factorType: "TOTP", answer: world.code(account) });
  expect(redirectTo).toBe("/sign-in?reason=expired&returnTo=%2Farticles%2Fkept");
  expect(await pruneAfter(HOUR)).toEqual({ sessions: 1 });
});

test("a full session and a trusted device go when they expire, and not before", async () => {
  const account = await world.account();
  const browser = await world.partial(account);
  await verify(browser, { factorType: "TOTP", answer: world.code(account), rememberDevice: true });
  expect(await pruneAfter(30 * DAY - 1)).toEqual(ONLY_COUNTS);
  expect(await pruneAfter(2)).toEqual({ sessions: 1, trusted_devices: 1 });
});

test("an abandoned step-up and its form are forgotten, and the session stays", async () => {
  const browser = await world.verified(await world.account());
  const park = { form: "form", fields: { password: "typed" } };
  await beginStepUp(browser, { action: "change-password", park });
  expect(await pruneAfter(HOUR - 1)).toEqual(ONLY_COUNTS);
  await pruneAfter(2);
  expect(await world.session(browser)).toMatchObject({ parked: null, stepUps: [{ status: "open" }] });
  await pruneAfter(DAY);
  expect(await world.session(browser)).toMatchObject({ state: "full", stepUps: [] });
});

test("a set-up left unfinished goes, with the outbox; a finished one stays", async () => {
  const { id } = await world.account({ also: [{ type: "TOTP", setUpBy: crypto.randomUUID() }] });
  await outboxSenders(world.services).sms({ to: "+15005550006", body: "A message" });
  expect(await pruneAfter(DAY - 1)).toEqual({});
  expect(await pruneAfter(HOUR)).toEqual({ factors: 1, outbox_messages: 1 });
  expect(await world.services.db.factor.count({ where: { accountId: id, status: "active" } })).toBe(2);
});

test("throttles and links go when they lapse, however many, but a wait in force stays", async () => {
  const { db } = world.services;
  const [past, future] = [-1, HOUR].map((seconds) => new Date(world.now() + seconds * 1000));
  await db.$executeRaw`INSERT INTO throttles SELECT n, 1, 'epoch', ${past} FROM generate_series(1, 5001) n`;
  await db.throttle.create({ data: { key: "waiting", failures: 1, blockedUntil: future, expiresAt: past } });
  await db.link.create({ data: { tokenHash: "hash", secret: "sealed", expiresAt: future } });
  expect(await pruneAfter(0)).toEqual({ throttles: 5001 });
  expect(await pruneAfter(HOUR + 1)).toEqual({ throttles: 1, links: 1 });
});

test("a chore that falls due is run once, however many instances look", async () => {
  await (await startChores(world.runtime, CHORES)).stop();
  expect(world.logs.join()).not.toContain("pruned");
  const names = ["prune-expired", "prune-audit"];
  await world.services.db.chore.updateMany({ where: { name: { in: names } }, data: { dueAt: new Date(0) } });

  await Promise.all([1, 2, 3].map(async () => (await startChores(world.runtime, CHORES)).stop()));
  for (const message of ["expired rows pruned", "old audit events pruned"]) {
    expect(world.logs.filter((line) => line.includes(message))).toHaveLength(1);
  }
  const daily = await world.services.db.chore.findUnique({ where: { name: "prune-audit" } });
  expect(daily.dueAt.toISOString()).toContain("T03:41:00");
});
