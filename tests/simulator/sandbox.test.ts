import * as fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { verify } from "#lib/mfa/pipeline/verify";
import { currentVisit } from "#lib/session/load";
import { readAuthenticator } from "#lib/simulator/authenticator";
import { sandboxChore } from "#lib/simulator/chore";
import { discardScene, MAX_EVENTS, openScene, passFirstStep, profileOf } from "#lib/simulator/open-scene";
import { leadTo } from "#lib/simulator/paths";
import { claimSandbox, pruneSandboxes, SANDBOX_SCHEMA } from "#lib/simulator/sandboxes";
import { SCENARIO_IDS } from "#lib/simulator/scenarios";
import { viewScene } from "#lib/simulator/view";
import { provideRuntime } from "#lib/web/handover";
import { useWorld } from "../support/world.ts";

const world = useWorld({ SIMULATOR_MAX_SANDBOXES: "4", MFA_LOCKOUT_SECONDS: "7" });
let db;

beforeEach(async () => {
  db = await world.runtime.openSchema(SANDBOX_SCHEMA);
  world.advance(2 * 3600);
  await pruneSandboxes(db, world.now());
});

const claim = (token, ip = "") => claimSandbox(world.browser({ ip }), db, token);
const sceneOf = async (token, scenario = "basic") => openScene(await claim(token), scenario);

async function answer(scene, kind) {
  const { profile } = await viewScene(scene, {});
  const code = readAuthenticator(scene, profile).codes[kind];
  const result = await verify(scene.ctx, { factorType: "TOTP", answer: code });
  await scene.save();
  return result;
}

async function rowsIn(schema) {
  const tables = await db.$queryRaw`SELECT tablename::text FROM pg_tables WHERE schemaname = ${schema}`;
  const rows = {};
  for (const { tablename } of tables.filter(({ tablename }) => !tablename.startsWith("_"))) {
    const found = await db.$queryRawUnsafe(`SELECT to_jsonb(t)::text FROM ${schema}.${tablename} t`);
    if (found.length > 0) rows[tablename] = found;
  }
  return rows;
}

describe("a sandbox is no way in", () => {
  test("it changes no real row, sends nothing, and shows in no log or metric", async () => {
    await world.verified(await world.account());
    const outside = async () => ({
      rows: await rowsIn("public"),
      logs: [...world.logs],
      sent: structuredClone(world.sent),
      metrics: await world.services.metrics.registry.metrics(),
    });
    const before = await outside();

    const scene = await sceneOf("visitor", "risk");
    for (const method of ["EMAIL", "SMS", "PUSH"]) await challenge(scene.ctx, method);
    await answer(scene, "wrong");
    expect(await answer(scene, "right")).toMatchObject({ outcome: "SUCCESS" });
    await viewScene(scene, {});

    expect(scene.state.messages.map(({ channel }) => channel)).toEqual(["mail", "push", "sms", "mail"]);
    expect(await db.throttle.count()).toBeGreaterThan(0);
    expect(await outside()).toEqual(before);
  });

  test("its session opens nothing on the real site or in another scene, nor a real one in it", async () => {
    const [scene, other] = [await sceneOf("visitor"), await sceneOf("visitor", "cancel")];
    await answer(scene, "right");
    const real = await world.verified(await world.account());
    expect((await currentVisit(scene.ctx)).session.state).toBe("full");

    expect(await currentVisit({ ...real, cookies: scene.ctx.cookies })).toBeNull();
    // The keys alone are enough, even if the tables were shared.
    expect(await currentVisit({ ...real, db, cookies: scene.ctx.cookies })).toBeNull();
    expect(await currentVisit({ ...other.ctx, cookies: scene.ctx.cookies })).toBeNull();
    expect(await currentVisit({ ...scene.ctx, cookies: real.cookies })).toBeNull();
  });

  test("no destination leads out of the scenario", () => {
    const destination = fc
      .tuple(fc.webPath(), fc.webQueryParameters())
      .map(([path, query]) => `/x${path}?${query}`);
    fc.assert(fc.property(destination, (to) => leadTo("basic", to).startsWith("/test/verify-mfa/basic?")));
  });

  test("its codes and cookies are not stored in the clear", async () => {
    const scene = await sceneOf("visitor");
    const stored = JSON.stringify(await rowsIn(SANDBOX_SCHEMA));
    const { secret } = readAuthenticator(scene, await profileOf(scene));
    for (const each of [secret, scene.state.backupCodes[0], scene.state.cookies.device, "visitor"]) {
      expect(stored).not.toContain(each);
    }
  });
});

describe("scenes", () => {
  test("each opens with nothing ticked off that the tester has yet to do", async () => {
    const met = [];
    for (const id of SCENARIO_IDS) {
      const { expectations } = await viewScene(await sceneOf("visitor", id), {});
      met.push(...expectations.filter(({ met }) => met).map(({ name }) => name));
    }
    expect(met).toEqual(["preferredFirst"]);
  });

  test("the third failure locks one visitor for 5 minutes, whatever the site's own policy", async () => {
    const [mine, theirs] = [await sceneOf("me"), await sceneOf("them")];
    await answer(mine, "wrong");
    await answer(mine, "wrong");
    expect(await answer(mine, "wrong")).toEqual({ outcome: "LOCKOUT", retryAfterSeconds: 300 });
    expect(await currentStep(theirs.ctx)).toMatchObject({ attemptsLeft: 3, lockedSeconds: 0 });
    expect(await currentStep((await sceneOf("me")).ctx)).toMatchObject({ lockedSeconds: 300 });
  });

  test("the authenticator's buttons stay true however long the tester takes", async () => {
    const scene = await sceneOf("visitor");
    const pauses = fc.array(fc.oneof(fc.nat(59), fc.nat(900)), { minLength: 3, maxLength: 3 });
    const judged = { expired: "EXPIRED_CODE", used: "REPLAYED_CODE", right: "SUCCESS" };
    const property = fc.asyncProperty(pauses, async (seconds) => {
      for (const [index, [kind, outcome]] of Object.entries(judged).entries()) {
        world.advance(seconds[index]);
        expect(await answer(scene, kind)).toMatchObject({ outcome });
      }
      await passFirstStep(scene);
    });
    await fc.assert(property, { numRuns: 10, examples: [[[0, 0, 0]], [[0, 0, 0]], [[30, 30, 30]]] });
  });

  test("tabs that open one scenario at once share one scene, and keep each other's changes", async () => {
    const tabs = await Promise.all(Array.from({ length: 5 }, () => sceneOf("visitor")));
    expect(new Set(tabs.map(({ id }) => id)).size).toBe(1);
    expect(await db.account.count()).toBe(1);

    for (const tab of tabs) tab.edit((state) => (state.offsetMs += 1000));
    await Promise.all(tabs.map((tab) => tab.save()));
    expect((await sceneOf("visitor")).state.offsetMs).toBe(5000);
  });

  test("a reset leaves nothing of the scene, and the visitor's others as they were", async () => {
    const [scene, other] = [await sceneOf("visitor", "push"), await sceneOf("visitor")];
    await challenge(scene.ctx, "PUSH");
    await discardScene(scene);
    expect(JSON.stringify(await rowsIn(SANDBOX_SCHEMA))).not.toContain(scene.accountId);
    expect((await sceneOf("visitor")).id).toBe(other.id);
  });
});

describe("limits", () => {
  test("of 12 newcomers at once, as many get a sandbox as there is room for", async () => {
    const claims = await Promise.all(Array.from({ length: 12 }, (_, index) => claim(`visitor ${index}`)));
    expect(claims.filter(Boolean)).toHaveLength(4);
    expect(await claim(`visitor ${claims.findIndex(Boolean)}`)).not.toBeNull();
  });

  test("one network cannot take them all: it loses its own idlest", async () => {
    const neighbour = await sceneOf("neighbour");
    const flood = [];
    for (let index = 1; index <= 6; index++) {
      world.advance(1);
      flood.push(await claim(`flood ${index}`, `fd00::${index}`));
      await openScene(flood.at(-1), "basic");
    }
    const kept = await db.sandbox.findMany({ orderBy: { expiresAt: "asc" }, skip: 1 });
    expect(kept.map(({ id }) => id)).toEqual(flood.slice(-2).map(({ id }) => id));
    expect(await db.account.count()).toBe(3);
    expect((await sceneOf("neighbour")).id).toBe(neighbour.id);
  });

  test("a scene starts over once its audit log is full", async () => {
    const scene = await sceneOf("visitor");
    await changeAccount(scene.ctx, scene.accountId, ({ account, changes }) => {
      changes.events = Array(MAX_EVENTS - account.auditCount - 1).fill({ outcome: "UNLOCKED" });
    });
    expect((await sceneOf("visitor")).id).toBe(scene.id);
    await passFirstStep(scene);
    expect((await sceneOf("visitor")).id).not.toBe(scene.id);
    expect(await db.auditEvent.count()).toBe(2);
  });

  test("a sandbox lasts an hour from its last use", async () => {
    const { id } = await sceneOf("visitor");
    for (const seconds of [3599, 3599]) {
      world.advance(seconds);
      expect((await sceneOf("visitor")).id).toBe(id);
    }
    world.advance(3600);
    expect((await sceneOf("visitor")).id).not.toBe(id);
    expect(await db.account.count()).toBe(1);
  });

  test("the chore leaves nothing of an expired sandbox", async () => {
    provideRuntime(world.runtime);
    const before = await rowsIn(SANDBOX_SCHEMA);
    const scene = await sceneOf("visitor");
    await answer(scene, "wrong");
    await challenge(scene.ctx, "PUSH");
    await sandboxChore.run(world.browser());
    expect(await db.account.count()).toBe(1);
    world.advance(3600);
    await sandboxChore.run(world.browser());
    expect(await rowsIn(SANDBOX_SCHEMA)).toEqual(before);
  });
});
