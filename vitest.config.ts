import { globSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";
import { SERVER_FLAGS } from "./bin/launch.mjs";

const files = globSync("tests/**/*.test.ts");
const mocksModules = (file: string) => /\bvi\.(mock|doMock)\(/.test(readFileSync(file, "utf8"));

const common = {
  setupFiles: "tests/support/seed.ts",
  execArgv: SERVER_FLAGS,
  testTimeout: 60_000,
  hookTimeout: 60_000,
};

export default defineConfig({
  test: {
    globalSetup: "tests/support/postgres.ts",
    // One more than two cores need, to fill the time in which a test waits for the database.
    maxWorkers: 3,
    // Loading the product takes longer than most files' tests, so files share the loaded modules.
    // Only a file that mocks a module gets a process of its own.
    projects: [
      {
        test: {
          ...common,
          name: "shared",
          include: files.filter((file) => !mocksModules(file)),
          isolate: false,
        },
      },
      { test: { ...common, name: "isolated", include: files.filter(mocksModules) } },
    ],
  },
});
