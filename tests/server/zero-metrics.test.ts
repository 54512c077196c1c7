import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createMetrics } from "#lib/platform/metrics";
import { startAtZero } from "../../server/zero-metrics.ts";

test("every series that the alert rules watch is there at 0 before its first event", async () => {
  const metrics = createMetrics();
  startAtZero(metrics);
  const samples = (await metrics.registry.metrics()).split("\n");
  const watched = [
    ...readFileSync("docs/running/alerts.yml", "utf8").matchAll(/(presspass_\w+)(?:\{(\w+)=~?"(.+?)"\})?/g),
  ];
  expect(watched.length).toBeGreaterThan(3);
  for (const [, name, label, values] of watched) {
    for (const wanted of values?.split("|").map((value) => `${label}="${value}"`) ?? [""]) {
      expect(samples).toContainEqual(
        expect.stringMatching(wanted ? `^${name}\\{.*${wanted}.*\\} 0$` : `^${name}(\\{.*\\})? 0$`),
      );
    }
  }
});
