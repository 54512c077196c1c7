import { quantile } from "./load.ts";

/** Reports of one shape, made into one: each number becomes `combine` of that number in all of them. */
function merge(reports: unknown[], combine: (values: number[]) => unknown): unknown {
  const [first] = reports;
  if (typeof first === "number") return combine(reports as number[]);
  if (typeof first !== "object" || first === null) return first;
  const inEach = (name: string | number) =>
    reports.map((report) => (report as Record<string, unknown>)[name]);
  if (Array.isArray(first)) return first.map((_value, index) => merge(inEach(index), combine));
  return Object.fromEntries(Object.keys(first).map((name) => [name, merge(inEach(name), combine)]));
}

/** The median of each figure. With several runs, `ranges` has each figure's lowest and highest too. */
export function summariseRuns(reports: object[]): object {
  const medians = merge(reports, (values) => quantile(values, 0.5, 2)) as object;
  if (reports.length === 1) return medians;
  const ranges = merge(reports, (values) => [Math.min(...values), Math.max(...values)]);
  return { runs: reports.length, ...medians, ranges };
}
