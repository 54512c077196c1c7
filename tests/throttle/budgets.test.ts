import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { giveBack, spend } from "#lib/throttle/budget";
import { atOnce } from "../support/races.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();

const budgetOf = (limit, windowMs) => ({ cap: "CAP_CODES_PER_ACCOUNT", key: randomUUID(), limit, windowMs });
const usesOf = async ({ key }) => (await world.services.db.throttle.findUnique({ where: { key } }))?.failures;

test("each budget keeps its own limit and window, and a refusal takes from none", async () => {
  const [wide, narrow, fresh] = [budgetOf(5), budgetOf(2, 60_000), budgetOf(1)];
  for (const wait of [0, 0, 60]) expect(await spend(world.services, [wide, narrow])).toBe(wait);
  expect(await spend(world.services, [fresh, narrow])).toBe(60);
  expect(await Promise.all([wide, narrow, fresh].map(usesOf))).toEqual([2, 2, undefined]);

  await giveBack(world.services.db, [wide, narrow, fresh]);
  expect(await spend(world.services, [wide, narrow, fresh])).toBe(0);
  expect(await spend(world.services, [wide, fresh])).toBe(3600);
});

test("requests that come at once never overspend, and the refused ones give back what they took", async () => {
  const budgets = [budgetOf(100), budgetOf(7), budgetOf(100)];
  const waits = await atOnce(40, () => spend(world.services, budgets));
  expect(waits.filter((wait) => wait === 0)).toHaveLength(7);
  expect(await Promise.all(budgets.map(usesOf))).toEqual([7, 7, 7]);
});
