import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadConfig } from "#lib/platform/config";
import { findPrograms, installedPrograms } from "#lib/platform/database/postgres-programs";
import { runningCluster } from "#lib/platform/database/postgres-cluster";
import { openRuntime } from "../../server/runtime.ts";
import { makeAccount } from "../support/accounts.ts";

test("two that start together share one database, which outlives a SIGKILL and stops with the last", async () => {
  const DATA_DIR = mkdtempSync(path.join(tmpdir(), "presspass-embedded-"));
  onTestFinished(() => rmSync(DATA_DIR, { recursive: true, force: true }));
  const config = loadConfig({ DATA_DIR, LOG_LEVEL: "silent" });
  const runtimes = await Promise.all([openRuntime(config), openRuntime(config)]);
  try {
    const [one, other] = runtimes.map(({ services }) => services);
    expect(one.keys.hash("same")).toBe(other.keys.hash("same"));
    const { id } = await makeAccount(one);

    const killed = runningCluster(DATA_DIR).pid;
    process.kill(killed, "SIGKILL");
    const patiently = { timeout: 45_000 };
    await expect.poll(() => runningCluster(DATA_DIR)?.pid ?? killed, patiently).not.toBe(killed);
    for (const { db } of [one, other]) {
      await expect.poll(() => db.account.count({ where: { id } }), patiently).toBe(1);
    }
  } finally {
    await Promise.all(runtimes.map(({ close }) => close()));
  }
  expect(runningCluster(DATA_DIR)).toBeNull();
});

test("a new data folder takes any supported PostgreSQL of the machine, and an old one the version that made it", async () => {
  const root = mkdtempSync(path.join(tmpdir(), "presspass-programs-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const install = (version, programs = ["initdb", "postgres"]) => {
    const folder = path.join(root, version);
    mkdirSync(folder);
    const script = `#!/bin/sh\necho "postgres (PostgreSQL) ${version} (Debian ${version}-1)"`;
    for (const name of programs) writeFileSync(path.join(folder, name), script, { mode: 0o755 });
    return folder;
  };
  const madeBy = (major) => {
    const dataDir = path.join(root, `data-${major}`);
    mkdirSync(path.join(dataDir, "postgres"), { recursive: true });
    writeFileSync(path.join(dataDir, "postgres/PG_VERSION"), `${major}\n`);
    return dataDir;
  };
  const folders = [install("14.20"), install("18.1", ["postgres"]), install("15.18"), install("18.2")];
  const chosenFor = async (dataDir) =>
    path.basename(path.dirname((await findPrograms(dataDir, folders)).initdb));

  expect(await chosenFor(path.join(root, "new"))).toBe("15.18");
  expect(await chosenFor(madeBy(15))).toBe("15.18");
  expect(await chosenFor(madeBy(18))).toBe("18.2");
  await expect(chosenFor(madeBy(17))).rejects.toThrow(/made by PostgreSQL 17.*Install PostgreSQL 17/);
  expect(installedPrograms(path.join(root, "new"), folders.slice(0, 2))).toBeUndefined();
});
