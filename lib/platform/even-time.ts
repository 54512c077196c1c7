import { setTimeout as pause } from "node:timers/promises";

/** Longer than a commit usually takes. */
const WRITE_MS = 40;

/**
 * For work that is done only if an e-mail address has an account. It waits until `milliseconds` have passed,
 * so that the time of the answer does not tell a stranger whether there is one.
 */
export async function inEvenTime<Result>(work: Promise<Result>, milliseconds = WRITE_MS): Promise<Result> {
  const [result] = await Promise.all([work, pause(milliseconds)]);
  return result;
}
