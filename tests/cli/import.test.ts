import { dirname } from "node:path";
import pg from "pg";
import { expect, test } from "vitest";
import { verifyRoll } from "#lib/audit/roll";
import { keycloak, OLD_HASHES, OLD_SECRET, withFiles } from "../support/exports.ts";
import { useWorld } from "../support/world.ts";
import { commandsIn, processesIn } from "./presspass.ts";

const world = useWorld();
const presspass = commandsIn(world);
const inOwnProcess = processesIn(world);

const address = (number) => `reader${String(number).padStart(4, "0")}@example.com`;

test("an import that is killed halfway leaves whole accounts, and a second run brings the rest", async () => {
  const { db } = world.services;
  const rows = Array.from(
    { length: 2500 },
    (_, number) => `${address(number)},${OLD_HASHES.bcrypt},${OLD_SECRET}`,
  );
  await withFiles([`email,password_hash,totp_secret\n${rows.join("\n")}\nnobody\n`], async ([file]) => {
    // An address of the second batch, taken and not yet committed, holds the import up there.
    const blocker = new pg.Client(world.runtime.databaseUrl);
    await blocker.connect();
    await blocker.query(`BEGIN; INSERT INTO accounts (id, email, role, locale, "createdAt", attempts, "auditHead")
      VALUES (gen_random_uuid(), '${address(1500)}', 'reader', 'en', now(), '{}', '')`);
    const first = inOwnProcess("user", "import", file);
    const held = "FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'transactionid'";
    await expect.poll(() => db.$queryRawUnsafe(`SELECT pid ${held}`), { timeout: 25_000 }).toHaveLength(1);
    first.child.kill("SIGKILL");
    await expect(first).rejects.toMatchObject({ signal: "SIGKILL" });
    await db.$queryRawUnsafe(`SELECT pg_terminate_backend(pid, 5000) ${held}`);
    await blocker.end();
    expect([await db.account.count(), await db.factor.count()]).toEqual([1000, 1000]);

    expect(JSON.parse((await presspass(`user import ${file} --json`)).stdout)).toEqual({
      columns: ["email", "password_hash", "totp_secret"].map((name) => ({ name, readAs: name })),
      created: 1500,
      updated: 0,
      unchanged: 1000,
      skipped: [{ row: 2502, reason: "Its address is not one that mail can reach." }],
      warnings: [],
    });
  });
  expect(await db.factor.count()).toBe(2500);
  expect((await presspass("audit verify")).stdout).toContain("intact. Accounts: 2500. Events: 2500.");

  // An imported account is on the roll at once, so not even removing its entry hides a deletion.
  const { id } = await db.account.delete({ where: { email: address(7) } });
  expect((await verifyRoll(world.services)).missing).toEqual([{ accountId: id, kind: "no-tombstone" }]);
  await db.rollEntry.delete({ where: { accountId: id } });
  expect((await verifyRoll(world.services)).addsUp).toBe(false);
}, 60_000);

test("the report gives each reason once, and a file that cannot be read is an error", async () => {
  await withFiles(["email\nmai@example.com\nlan@example.com"], async ([file]) => {
    const [dry, missing] = await Promise.all([
      presspass(`user import --dry-run ${file}`),
      inOwnProcess("user", "import", `${file}.csv`).catch((error) => error),
    ]);
    expect(dry.stdout).toMatch(/Created: 2\n[^]*Warnings: 2\n {2}It has no password.*\n {4}Rows 2, 3\n$/);
    expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining("there is no such file") });
  });
});

test("a folder is imported whole, the report begins with the columns, and the export warns of secrets", async () => {
  const users = ["an@example.com", "bao@example.com"].map((email) => keycloak.user(email, keycloak.otp()));
  const robot = { ...keycloak.user(undefined), username: "service-account" };
  const files = [{ realm: "paper" }, ...[...users, robot].map((user) => ({ realm: "paper", users: [user] }))];
  const { stdout } = await withFiles(files, ([file]) => presspass(`user import ${dirname(file)}`));
  expect(stdout).toMatch(/^Columns read:\n[^]*\nColumns not read: username\n\nCreated: 2\n[^]*Skipped: 1\n/);

  const exported = await inOwnProcess("user", "export", "--email", "an@example.com", "--with-secrets");
  expect(exported.stderr).toContain("Warning");
  expect(JSON.parse(exported.stdout)).toMatchObject({
    email: "an@example.com",
    factors: [{ secret: OLD_SECRET }],
  });
});
