import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { HTTP_STATUS } from "#lib/model/outcomes";
import { createMetrics } from "#lib/platform/metrics";
import { settingsSchema } from "#lib/platform/settings";
import { allCommands } from "../../cli/commands.ts";
import { openApiDocument } from "../../scripts/openapi/document.ts";

const doc = (name) => readFileSync(`docs/${name}`, "utf8");

test("settings.md lists every setting, and no other, with its default", () => {
  const rows = new Map(
    [...doc("running/settings.md").matchAll(/^\| `([A-Z_]+)` +\| (.*?) +\|/gm)].map(([, name, value]) => [
      name,
      value,
    ]),
  );
  expect([...rows.keys()].sort()).toEqual(Object.keys(settingsSchema.shape).sort());
  for (const [name, value] of Object.entries(settingsSchema.parse({}))) {
    if (!Array.isArray(value)) expect(rows.get(name), name).toBe(`\`${value}\``);
  }
});

test("commands.md covers every command", async () => {
  for (const { name } of await allCommands()) expect(doc("running/commands.md")).toContain(`\`${name}`);
});

test("deployment.md names every metric", () => {
  for (const { name } of createMetrics().registry.getMetricsAsArray()) {
    expect(doc("running/deployment.md")).toContain(name);
  }
});

test("openapi.json is current (`npm run openapi` writes it)", () => {
  expect(JSON.parse(doc("openapi.json"))).toEqual(JSON.parse(JSON.stringify(openApiDocument())));
});

test("api.md covers every documented route and outcome, and each route exists", () => {
  for (const route of Object.keys(openApiDocument().paths)) {
    expect(doc("connecting/api.md") + doc("connecting/billing.md")).toContain(route);
    expect(existsSync(`app${route.replace("{id}", "[id]")}/route.ts`), route).toBe(true);
  }
  for (const outcome of Object.keys(HTTP_STATUS))
    expect(doc("connecting/api.md")).toContain(`\`${outcome}\``);
});
