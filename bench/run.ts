import { existsSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import { step } from "../bin/set-up.mjs";
import { buildSite } from "../scripts/tasks.ts";
import { measureFactors } from "./factors.ts";
import { measureFirstPaint } from "./first-paint.ts";
import { measureFloods } from "./flood.ts";
import { measureMemory, measureScale } from "./growth.ts";
import { measureImport } from "./import.ts";
import { measureJourney, paywallJourney } from "./journey.ts";
import { alternate, measure, ratio } from "./load.ts";
import { measureNewcomers } from "./newcomers.ts";
import { measureOverload } from "./overload.ts";
import { buildPeer, startPeer } from "./peer.ts";
import { startPresspass } from "./presspass.ts";
import { startRelease } from "./release.ts";
import { summariseRuns } from "./runs.ts";
import { openStage } from "./stage.ts";
import { asProvider, measureVisits } from "./visits.ts";
import { measureWaysIn } from "./ways-in.ts";
import { measureWeight } from "./weight.ts";

const ROUNDS = 3;
const A_ROUND = 800;
const LAUNCHER = "bin/presspass.mjs";

/** Each part starts servers of its own, and `cleanUp` takes them down before the next part begins. */
const PARTS: Record<string, (cleanUp: AsyncDisposableStack) => Promise<object>> = {
  async visits(cleanUp) {
    const [here, there] = await Promise.all(
      checkouts().map((each) => startRelease(cleanUp, each).then(asProvider)),
    );
    const peer = await (await startPeer(await openStage(cleanUp))).asProvider();
    return { visits: here && (await measureVisits(here, peer, there)) };
  },
  newcomers: async (cleanUp) => ({ newcomers: await measureNewcomers(cleanUp, flags.against) }),
  async journey(cleanUp) {
    const [here, there] = await Promise.all(
      checkouts().map((each) => startRelease(cleanUp, each).then(paywallJourney)),
    );
    return {
      journey: here && (await measureJourney(here, there)),
      overload: here && (await measureOverload(here)),
    };
  },
  steps: measureSteps,
  import: async (cleanUp) => ({ import: await measureImport(await openStage(cleanUp), 100_000) }),
  scale: async (cleanUp) => ({ scale: await measureScale(await openStage(cleanUp)) }),
  "large-import": async (cleanUp) => ({
    largeImport: await measureImport(await openStage(cleanUp), 1_000_000),
  }),
};
const ONLY_IN_FULL = ["scale", "large-import"];

const USAGE = `Usage: npm run bench [-- --json] [--runs N] [--against FOLDER] [--only PARTS] [--full] [--import ROWS]
  --json     prints the figures as JSON
  --runs     repeats everything, and gives each figure's median and range
  --against  also measures another checkout of Presspass, in turns with this one
  --only     measures some of: ${Object.keys(PARTS).join(",")}
  --journey  is short for --only journey
  --full     also measures ten times the data, memory over 50,000 verifications, and an import of a million rows
  --import   measures only an import of so many rows`;

function readFlags() {
  try {
    const { values } = parseArgs({
      options: {
        json: { type: "boolean" },
        full: { type: "boolean" },
        journey: { type: "boolean" },
        runs: { type: "string", default: "1" },
        only: { type: "string" },
        against: { type: "string" },
        import: { type: "string" },
      },
    });
    const usual = Object.keys(PARTS).filter((part) => values.full || !ONLY_IN_FULL.includes(part));
    const parts = values.journey ? ["journey"] : (values.only?.split(",") ?? usual);
    if (!parts.every((part) => Object.hasOwn(PARTS, part))) throw new RangeError("Not a part");
    if (![values.runs, values.import ?? "1"].every((count) => /^[1-9]\d*$/.test(count)))
      throw new RangeError("Not a count");
    const against = values.against && path.resolve(values.against);
    if (against && !existsSync(path.join(against, LAUNCHER))) throw new Error("Not a checkout");
    return { ...values, parts, against };
  } catch {
    console.error(USAGE);
    process.exit(process.argv.includes("--help") ? 0 : 2);
  }
}

const checkouts = () => (flags.against ? [PROJECT_ROOT, flags.against] : [PROJECT_ROOT]);

function announced<Result>(what: string, work: () => Promise<Result>): Promise<Result> {
  console.error(`Measuring ${what}…`);
  return work();
}

async function tidily<Result>(work: (cleanUp: AsyncDisposableStack) => Promise<Result>): Promise<Result> {
  await using cleanUp = new AsyncDisposableStack();
  const stopped = new Promise<never>((_resolve, reject) => {
    const stop = (signal: string) => reject(new Error(signal));
    process.on("SIGINT", stop).on("SIGTERM", stop);
    cleanUp.defer(() => void process.off("SIGINT", stop).off("SIGTERM", stop));
  });
  return await Promise.race([work(cleanUp), stopped]);
}

async function measureSteps(cleanUp: AsyncDisposableStack) {
  const stage = await openStage(cleanUp);
  const [site, peer] = [await startPresspass(stage, "presspass"), await startPeer(stage)];

  const throughput = await announced("throughput", () =>
    alternate(ROUNDS, {
      presspass: async () => measure(await site.totpCalls(A_ROUND)),
      betterAuth: async () => measure(await peer.totpCalls(A_ROUND)),
      floor: () => measure(peer.floorCalls(A_ROUND)),
    }),
  );
  const factors = await announced("each factor", () => measureFactors(site));
  return {
    ratioToPeer: ratio(throughput.presspass.perSecond, throughput.betterAuth.perSecond),
    p95Ms: Math.max(throughput.presspass.p95Ms, ...Object.values(factors).map(({ p95Ms }) => p95Ms)),
    throughput,
    factors,
    ...(await announced("the other ways in", () => measureWaysIn(site))),
    floods: await announced("floods", () => measureFloods(site)),
    scripts: await measureWeight(site),
    firstPaint: await announced("the first paint", () => measureFirstPaint(site.origin)),
    memory: flags.full ? await announced("memory", () => measureMemory(site)) : { peakMb: site.peakMb() },
    machine: {
      cpu: `${cpus().length} × ${cpus()[0]?.model}`,
      memoryGb: Math.round(totalmem() / 2 ** 30),
      node: process.version,
      postgres: await stage.setting("server_version"),
      fsync: await stage.setting("fsync"),
      betterAuth: peer.version,
    },
  };
}

async function runOnce(): Promise<object> {
  if (flags.import)
    return tidily(async (cleanUp) => measureImport(await openStage(cleanUp), Number(flags.import)));
  const report = {};
  for (const [name, part] of Object.entries(PARTS)) {
    if (flags.parts.includes(name)) Object.assign(report, await announced(name, () => tidily(part)));
  }
  return report;
}

const flags = readFlags();
buildSite();
if (flags.against) step(process.execPath, [LAUNCHER, "build"], { cwd: flags.against });
if (!flags.import && flags.parts.some((part) => part === "visits" || part === "steps")) buildPeer();
const reports: object[] = [];
while (reports.length < Number(flags.runs)) reports.push(await runOnce());

const summary = summariseRuns(reports);
if (flags.json || flags.import) console.log(JSON.stringify(summary, null, 2));
else console.dir(summary, { depth: null });
// A connection kept alive, or the channel to the launcher, would hold the process open.
process.exit(0);
