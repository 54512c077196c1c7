import { withQuery } from "#lib/model/paths";
import { WALK_THROUGH, type ScenarioId } from "./scenarios.ts";

export const SIMULATOR_PATH = "/test/verify-mfa";

export const scenarioPath = (id: ScenarioId) =>
  id === WALK_THROUGH ? SIMULATOR_PATH : `${SIMULATOR_PATH}/${id}`;

export type Query = Record<string, string | undefined>;

/** Turns a destination on the real site into the query that shows the sandbox's copy of that page. */
export function queryFor(destination: string): Query {
  const { pathname, searchParams } = new URL(destination, "https://site.invalid");
  return { page: pathname, ...Object.fromEntries(searchParams) };
}

/** The URL inside the scenario for a real destination, so that no redirect takes the tester out of the simulator. */
export const leadTo = (id: ScenarioId, destination: string) =>
  withQuery(scenarioPath(id), queryFor(destination));
