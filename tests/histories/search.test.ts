// `npm test` runs a seeded slice. `npm run test:histories [COUNT [SEED]]` runs many more, and longer ones.
import { hash } from "node:crypto";
import { globSync, readFileSync } from "node:fs";
import { beforeAll, expect, test, vi } from "vitest";
import { STRANGERS } from "./cast.ts";
import { newTally, search } from "./search.ts";
import { openStage } from "./stage.ts";

vi.mock("#lib/web/request", () => import("./request.ts"));
vi.mock("next/cache", () => ({ refresh() {} }));
vi.mock("next/headers", () => ({ headers: async () => new Headers() }));
// Real hashes at the least cost, or they would be most of the time taken. Each secret is checked against a hash once.
vi.mock("argon2", async (original) => {
  const argon2 = await original();
  const verdicts = {};
  return {
    ...argon2,
    verify: (digest, secret) => (verdicts[`${digest} ${secret}`] ??= argon2.verify(digest, secret)),
    hash: (secret, options) => argon2.hash(secret, { ...options, memoryCost: 8, timeCost: 1 }),
  };
});
// The product prepares only its most frequent statements. Here every one is sent thousands of times.
vi.mock("@prisma/adapter-pg", async (original) => ({
  PrismaPg: class extends (await original()).PrismaPg {
    constructor(pool, options) {
      const statementNameGenerator = (query) =>
        options.statementNameGenerator(query) || hash("sha1", query.sql);
      super(pool, { ...options, statementNameGenerator });
    }
  },
}));
// What a process keeps in memory must be wound back with the clock.
const memories = vi.hoisted(() => []);
vi.mock("quick-lru", async (original) => ({
  default: class extends (await original()).default {
    constructor(options) {
      memories.push(super(options));
    }
  },
}));

const { HISTORIES, HISTORIES_SEED = "20261221" } = process.env;
const count = HISTORIES && Math.ceil(Number(HISTORIES) / Object.keys(STRANGERS).length);
const tally = newTally();
let hasFinding = false;

const isUnseen = (name) => tally[name].tookEffect === 0;

// The strangers take turns on one stage, so that its connections, statements and plans are made only once.
let stage;
beforeAll(async () => {
  stage = await openStage();
  return stage.close;
});

async function beforeEach(run) {
  for (const memory of memories) memory.clear();
  if (run % 5 === 0) await stage.database.tidy();
}

const searchAgainst = (stranger, options) =>
  stage.onCopy(() => search(stage, STRANGERS[stranger], { tally, beforeEach, ...options }));

test.for(Object.keys(STRANGERS))(
  "a stranger with %s gets no further, and the owner is warned and always gets back in",
  { timeout: (count ?? 20) * 20_000 },
  async (stranger, { skip }) => {
    skip(hasFinding, "the search stopped at a finding");
    await searchAgainst(stranger, {
      ...{ seed: `${HISTORIES_SEED} ${stranger}`, count, length: HISTORIES ? 10 : 3 },
      wanted: () => false,
      shouldStop: () => false,
    }).catch((error) => {
      hasFinding = true;
      throw error;
    });
  },
);

test("every move takes effect", { timeout: 400_000 }, async ({ skip }) => {
  skip(hasFinding, "the search stopped at a finding");
  const unseen = () => Object.keys(tally).filter(isUnseen);
  // A short search may miss a move by chance, so such moves get a second round in which they come first.
  for (const stranger of Object.keys(STRANGERS).toReversed()) {
    const shouldStop = () => unseen().length === 0;
    if (!shouldStop())
      await searchAgainst(stranger, { seed: HISTORIES_SEED, length: 1, wanted: isUnseen, shouldStop });
  }
  const lines = Object.entries(tally).map(
    ([name, { played, tookEffect }]) => `${tookEffect} of ${played}\t${name}`,
  );
  console.log(`How often each move took effect:\n${lines.join("\n")}`);
  expect(unseen()).toEqual([]);
});

test("the model imports nothing from the product", () => {
  const imported = globSync(`${import.meta.dirname}/model/*`).flatMap((file) =>
    readFileSync(file, "utf8").match(/(?<=from ")[^"]+/g),
  );
  expect(imported.filter((path) => !/^(node:|\.\/)/.test(path))).toEqual([]);
});
