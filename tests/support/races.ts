import { afterEach, beforeEach, vi } from "vitest";
import * as turns from "#lib/platform/turns";

/**
 * Has every request act as if it had an instance to itself: nothing queues in this process, so only
 * PostgreSQL can settle a race.
 */
export function useAnInstanceEach() {
  beforeEach(() => void vi.spyOn(turns, "inTurn").mockImplementation((_key, work) => work(false)));
  afterEach(() => turns.inTurn.mockRestore());
}

export const atOnce = (count, work) => Promise.all(Array.from({ length: count }, (_, index) => work(index)));

/** How often each word, or each result's outcome, occurs. */
export function tally(results) {
  const groups = Object.groupBy(results, (result) => result?.outcome ?? result);
  return Object.fromEntries(Object.entries(groups).map(([name, group]) => [name, group.length]));
}
