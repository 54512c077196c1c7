// tests/fuzz/parsers.test.ts fuzzes the same parsers with repetitive input.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { importedHash, markImported } from "#lib/accounts/imported/stored-hash";
import { matchesPassword } from "#lib/accounts/password";
import { countWork } from "../fuzz/count-work.ts";
import { readExport } from "../fuzz/import-parsers.ts";
import { OLD_HASHES, OLD_PASSWORD } from "../support/exports.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();

test("a header of 20,000 columns does not make each row under it costly", async () => {
  const header = `email,${Array.from({ length: 20_000 }, (_, at) => `c${at}`).join()}\n`;
  const workFor = (rows) =>
    countWork(async () => expect(await readExport(header + "a@example.com\n".repeat(rows))).toBe(rows));
  const perRow = ((await workFor(300)) - (await workFor(1))) / 300;
  expect(perRow).toBeLessThan(100);
});

test("a damaged hash that is still accepted can be checked, and refuses a wrong password", async () => {
  const { argon2, bcrypt, pbkdf2, wordPress } = OLD_HASHES;
  const samples = fc.constantFrom(argon2, argon2, `wordpress:${argon2}`, bcrypt, pbkdf2, wordPress);
  const damage = fc.constantFrom("", ",", "$", "=", "_", ".", "-", "0", "1", "m=8", "t=1,", "\0", "\n", "é");
  let accepted = 0;
  const isChecked = async (hash, at, cut, inserted) => {
    const start = at % hash.length;
    const stored = importedHash(markImported(hash.slice(0, start) + inserted + hash.slice(start + cut), 1));
    if (!stored || stored.costMs > 20) return;
    accepted++;
    expect(await stored.matches("not\0the password")).toBe(false);
  };
  await fc.assert(fc.asyncProperty(samples, fc.nat(), fc.nat(2), damage, isChecked), { numRuns: 1500 });
  expect(accepted).toBeGreaterThan(100);
});

test.each([
  "imported:00001:$argon2id$v=19$m=8,t=1$c2FsdHNhbHQ$a_b",
  "imported:",
  "not a hash",
  OLD_HASHES.argon2.replace("t=1", "t=4000000000"),
])("a stored hash that cannot be used (%#) counts as a wrong password, not as a fault", async (stored) => {
  expect(await matchesPassword(world.browser(), stored, OLD_PASSWORD)).toBe(false);
});
