import { globSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

/** Writes to an account's rows that go around `decide` and `changeAccount`, and why each may. */
const EXCEPTIONS = {
  "lib/accounts/commit.ts": "is the statement that both of them end in",
  "lib/enrolment/approver.ts": "notes where a phone takes notifications",
  "lib/import/write.ts": "creates accounts in bulk, before anyone can use them",
  "lib/mfa/factors/push.ts": "notes that a phone no longer takes notifications",
  "lib/session/load.ts": "notes when a session was last seen",
  "lib/sign-in/passkey/sign-in.ts": "discards a partial session whose cookie was never sent",
  "lib/upkeep/key-rotation.ts": "seals the same secret under a newer key",
};

const WRITE =
  /\bdb\.(account|session|factor|trustedDevice)\.(create|update|upsert|delete)|(INSERT INTO|UPDATE|DELETE FROM) (accounts|sessions|factors|trusted_devices)\b/;

test("an account changes through decide or changeAccount, but for the listed writes", () => {
  const writers = globSync("{app,cli,lib,server}/**/*.{ts,tsx}")
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => !file.startsWith("lib/generated/") && WRITE.test(readFileSync(file, "utf8")));
  expect(writers.sort()).toEqual(Object.keys(EXCEPTIONS).sort());
});
