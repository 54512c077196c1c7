import { setTimeout as pause } from "node:timers/promises";
import { SECOND } from "#lib/platform/time";
import { Refused } from "./browser.ts";
import type { Journey } from "./journey.ts";
import { quantile, ratio, timeEach } from "./load.ts";

const TIMES_THE_LOAD = 3;
const SECONDS = 20;
const FOR_BEST_RATE = 200;

/** Readers come at three times the best rate, whether or not those before them have been answered. */
export async function measureOverload({ release, prepare }: Journey) {
  const best = await timeEach(await prepare(FOR_BEST_RATE), (travel) => travel());
  await release.jobsDone();
  const offered = Math.ceil(best.perSecond * TIMES_THE_LOAD);
  const readers = await prepare(offered * SECONDS);
  const [journeyMs, refusalMs]: [number[], number[]] = [[], []];
  let refusedAfterPassword = 0;

  const start = performance.now();
  await Promise.all(
    readers.map(async (travel, index) => {
      await pause((index * SECOND) / offered);
      const begun = performance.now();
      try {
        await travel();
        journeyMs.push(performance.now() - begun);
      } catch (error) {
        if (!(error instanceof Refused)) throw error;
        refusalMs.push(error.afterMs);
        if (error.hadSentForm) refusedAfterPassword++;
      }
    }),
  );
  const perSecond = (journeyMs.length * SECOND) / (performance.now() - start);
  return {
    bestPerSecond: best.perSecond,
    offeredPerSecond: offered,
    completedPerSecond: Math.round(perSecond * 10) / 10,
    shareOfBest: ratio(perSecond, best.perSecond),
    journeyP95Ms: quantile(journeyMs, 0.95),
    refused: refusalMs.length,
    refusedAfterPassword,
    refusalP95Ms: quantile(refusalMs, 0.95),
    peakMb: release.peakMb(),
  };
}
