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
  use: { locale: "en-US", actionTimeout: 20_000, screenshot: "only-on-failure" },
});
