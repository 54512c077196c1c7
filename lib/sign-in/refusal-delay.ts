// An imported hash is slower to check than ours, so the time of a refusal would tell who was imported.
import { setTimeout as pause } from "node:timers/promises";
import { refusalHoldMs } from "#lib/accounts/imported/stored-hash";
import type { Services } from "#lib/model/context";

/** Room for our own hash and the queries of one guess. */
const OWN_WORK_MS = 100;

/** How many guesses at each e-mail address are being judged. */
const underWay = new Map<string, number>();

/**
 * Times the judging of one guess. The `delay` that it returns makes a refusal as late as it would have been
 * with the slowest imported hash. It holds no turn in the hash queue, and costs no time once no such hash is left.
 */
export async function timeGuess<Judged>(services: Services, email: string, judge: () => Promise<Judged>) {
  const start = performance.now();
  const ahead = underWay.get(email) ?? 0;
  underWay.set(email, ahead + 1);
  const judged = await judge().finally(() => {
    const left = (underWay.get(email) ?? 1) - 1;
    if (left > 0) underWay.set(email, left);
    else underWay.delete(email);
  });

  async function delay(importedMs: number): Promise<void> {
    const holdMs = await refusalHoldMs(services);
    if (holdMs === 0) return;
    // Guesses at one e-mail address are judged one after another, so the time for a burst adds up, until the throttle
    // stops it.
    const inRow = Math.min(ahead, services.config.THROTTLE_PASSWORD_FAILURES) + 1;
    const untilDeadline = start + inRow * (holdMs + OWN_WORK_MS) - performance.now();
    // On a busy site the deadline may have passed in the queue.
    await pause(Math.max(0, untilDeadline, holdMs - importedMs));
  }
  return { ...judged, delay, hasWaited: ahead > 0 };
}
