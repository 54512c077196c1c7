import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "e2e",
  globalSetup: "./tests/support/postgres.ts",
  // Each worker has a site of its own, whose clock its tests move.
  // Tests often wait for a mail or a page, so three of them keep two cores busy.
  workers: 3,
  timeout: 120_000,
  expect: { timeout: 15_000 },
  forbidOnly: true,
  reporter: "list",
  // Node runs TypeScript itself, so Playwright need not compile anything.
  build: { external: ["**/*"] },
  // Between tests, Playwright empties the browser context instead of making a new one. See e2e/support/fixtures.ts.
  use: { reuseContext: true, locale: "en-US", actionTimeout: 20_000, screenshot: "only-on-failure" },
});
