// No request may cost more because other people's data has grown. PostgreSQL counts the rows that it reads.
import { beforeAll, expect, test } from "vitest";
import { accountsThatLeft } from "#lib/accounts/email-changes";
import { findProfile } from "#lib/accounts/profile";
import {
  createReaderByKey,
  deleteReaderByKey,
  listAccounts,
  patchReaderByKey,
} from "#lib/admin/api/accounts";
import { readAuditFilter } from "#lib/admin/audit-filter";
import { findEvents } from "#lib/admin/audit-log";
import { deleteOnRequest } from "#lib/admin/delete-on-request";
import { diagnose } from "#lib/admin/diagnose";
import { namesIn } from "#lib/admin/event-names";
import { issuePass } from "#lib/admin/pass";
import { findAccounts } from "#lib/admin/search";
import { STATE_NAMES } from "#lib/admin/search-ranges";
import { suspend } from "#lib/admin/suspend";
import { requestLink } from "#lib/links/request-link";
import { ROLES } from "#lib/model/roles";
import { gatherData } from "#lib/personal-data/gather";
import { resetPassword } from "#lib/recovery/reset-password";
import { undoEmailChange } from "#lib/self-service/email-change/undo";
import { endOtherSessions } from "#lib/self-service/devices";
import { currentVisit } from "#lib/session/load";
import { seedReaders } from "../../bench/readers.ts";
import { useProvider } from "../provider/stage.ts";
import { mailedToken, move } from "../support/addresses.ts";
import { addOtherPeoplesRows } from "../support/other-peoples-rows.ts";
import { signInByCode } from "../support/sign-in-code.ts";

const CROWD = 2000;
const POOL_SIZE = 2;

const provider = await useProvider({ DATABASE_POOL_SIZE: String(POOL_SIZE) });
const { world } = provider;
let site;

beforeAll(async () => {
  site = await provider.site();
  await seedReaders({ ...world.services, locate: async () => null }, CROWD);
  await addOtherPeoplesRows(world.services.db);
  // With so few rows, reading them all may be the cheapest plan. Now that happens only where no index serves.
  await onEachConnection("SET enable_seqscan = off");
});

/** Holds every connection of the pool at once, so that each of them runs the statement. */
function onEachConnection(statement) {
  const allHeld = Promise.withResolvers();
  let held = 0;
  const run = async (tx) => {
    await tx.$executeRawUnsafe(statement);
    if (++held === POOL_SIZE) allHeld.resolve();
    await allHeld.promise;
  };
  return Promise.all(Array.from({ length: POOL_SIZE }, () => world.services.db.$transaction(run)));
}

/** By table and by index. */
async function rowsRead() {
  await onEachConnection("SELECT pg_stat_force_next_flush()");
  const counts = await world.services.db.$queryRaw`
    SELECT relname::text AS name, seq_tup_read::int AS rows FROM pg_stat_user_tables
    UNION ALL SELECT indexrelname::text, idx_tup_read::int FROM pg_stat_user_indexes`;
  return new Map(counts.map(({ name, rows }) => [name, rows]));
}

async function readInBulk(work) {
  const before = await rowsRead();
  await work();
  return [...(await rowsRead())]
    .filter(([name, rows]) => rows - before.get(name) >= CROWD / 2)
    .map(([name]) => name);
}

const STEPS = {
  "signing in, entering a site and refreshing": async (account) =>
    site.refresh(await provider.enter(await world.verified(account), site)),
  "signing in by a mailed code": async (account) =>
    expect((await signInByCode(world, account)).result.outcome).toBe("MFA_REQUIRED"),
  "a password reset": async ({ email }) => {
    await requestLink(world.browser(), { purpose: "reset", email, returnTo: "/" });
    const token = await mailedToken(world, email, "/reset-password");
    expect((await resetPassword(world.browser(), token, "kettle harbour violin 42")).outcome).toBe("DONE");
  },
  "changing an address, and undoing that": async (account) => {
    const { undo } = await move(world, await world.verified(account));
    expect(await undoEmailChange(world.browser(), undo)).toMatch(/^undone/);
  },
  "ending all other sessions": async (account) => {
    const browser = await world.verified(account);
    await endOtherSessions(browser, await currentVisit(browser));
  },
  "exporting one's data": async ({ id }) =>
    gatherData(world.services, await findProfile(world.services.db, "id", id)),
  "the accounts API": async ({ id, email }) => {
    const [ctx, key] = [world.browser(), { id, name: "Billing" }];
    for (const query of [{ email }, { externalId: "cus_1" }, { after: id }])
      await listAccounts(ctx, { ...query, limit: 100 });
    await createReaderByKey(ctx, key, { email, externalId: "cus_1" });
    await patchReaderByKey(ctx, key, id, { externalId: "cus_1", suspended: true });
    expect(await deleteReaderByKey(ctx, key, id)).toBeNull();
  },
  "the help desk's panel, and a pass": async ({ id }) => {
    await diagnose(world.services, await findProfile(world.services.db, "id", id));
    await issuePass(world.browser(), { id });
  },
  "the console's search by name, earlier address and state": async () => {
    const alsoIds = await accountsThatLeft(world.services, "earlier@example.com");
    for (const [text, state] of [["mai tran"], ...STATE_NAMES.map((name) => ["", name])]) {
      const search = { text, roles: ROLES, console: { now: world.now(), state, alsoIds } };
      await findAccounts(world.services.db, search, { backwards: false, limit: 26 });
    }
  },
  "the audit log's filters": async ({ id }) => {
    for (const query of [{ event: "staff" }, { by: id }, { by: "command" }, { event: "LOCKOUT" }]) {
      const filter = await readAuditFilter(world.services, query);
      await namesIn(
        world.services.db,
        await findEvents(world.services.db, filter, { backwards: false, limit: 26 }),
      );
    }
  },
  "a suspension": (account) => suspend(world.browser(), account, "command"),
  "a deletion": (account) => deleteOnRequest(world.browser(), account, "command"),
};

test.each(Object.entries(STEPS))("%s reads only its own rows", async (_name, step) => {
  const account = await world.account();
  expect(await readInBulk(() => step(account))).toEqual([]);
});

test("reading a whole table would be noticed", async () => {
  expect(await readInBulk(() => world.services.db.link.findMany())).toEqual(["links"]);
});
