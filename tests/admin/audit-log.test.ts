import { beforeAll, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { readAuditFilter } from "#lib/admin/audit-filter";
import { findEvents } from "#lib/admin/audit-log";
import { deleteOnRequest } from "#lib/admin/delete-on-request";
import { describeDetails } from "#lib/admin/describe-details";
import { namesIn } from "#lib/admin/event-names";
import { endSessions } from "#lib/admin/manage";
import { restore, suspend } from "#lib/admin/suspend";
import { exportAudit } from "#lib/audit/export";
import { recordOperatorEvent } from "#lib/audit/operator-events";
import { translator } from "#lib/i18n/translator";
import { runDueJobs } from "#lib/jobs/run";
import { systemContext } from "#lib/model/context";
import { BY_COMMAND } from "#lib/model/event";
import { relayingEvents } from "#lib/upkeep/relay-events";
import { ADDRESSES } from "../support/accounts.ts";
import { useWorld } from "../support/world.ts";
import { makeCrowd } from "./crowd.ts";

const world = useWorld();
const SITE = crypto.randomUUID();
let admin, reader, editor, deletedByCommand;

async function listed(query, roles = undefined, walk = {}) {
  const filter = await readAuditFilter(world.services, query, roles);
  return filter.problem ?? findEvents(world.services.db, filter, { backwards: false, limit: 50, ...walk });
}
const outcomes = async (query, roles) => (await listed(query, roles)).map(({ outcome }) => outcome).reverse();

beforeAll(async () => {
  const command = systemContext(world.services, "command");
  const own = ({ id }, event) => changeAccount(command, id, ({ audit }) => audit(event));
  [admin] = await makeCrowd(world.services, ["admin@log.example"], "admin");
  [editor] = await makeCrowd(world.services, ["editor@log.example"], "editor");
  let deletedByAdmin;
  [reader, deletedByAdmin, deletedByCommand] = await makeCrowd(world.services, [
    "a@log.example",
    "b@log.example",
    "c@log.example",
  ]);

  await suspend(command, reader, admin.id);
  await restore(command, reader, BY_COMMAND);
  await own(reader, { outcome: "SESSIONS_ENDED", details: { count: 1 } });
  await own(reader, { outcome: "RECOVERY_STOPPED", details: { by: admin.id } });
  await endSessions(command, editor, admin.id);
  await own(admin, { outcome: "CLIENT_CREATED", details: { client: SITE } });
  await recordOperatorEvent(command, command.db, {
    outcome: "CLIENT_REMOVED",
    details: { client: SITE, siteName: "Crossword" },
  });
  await deleteOnRequest(command, deletedByAdmin, admin.id);
  await deleteOnRequest(command, deletedByCommand, BY_COMMAND);
});

test("account administration lists all that staff and commands did, once, and nothing that owners did", async () => {
  expect(await outcomes({ event: "staff" })).toEqual([
    "ACCOUNT_SUSPENDED",
    "ACCOUNT_RESTORED",
    "RECOVERY_STOPPED",
    "SESSIONS_ENDED",
    "CLIENT_CREATED",
    "CLIENT_REMOVED",
    "ACCOUNT_DELETED",
    "ACCOUNT_DELETED",
  ]);
  expect(await outcomes({ event: "staff", account: reader.email })).toEqual([
    "ACCOUNT_SUSPENDED",
    "ACCOUNT_RESTORED",
    "RECOVERY_STOPPED",
  ]);
});

test("a page can start after an event of any source", async () => {
  const all = await listed({ event: "staff" });
  for (const [index, { id }] of all.entries()) {
    expect(await listed({ event: "staff" }, undefined, { from: id })).toEqual(all.slice(index + 1));
  }
});

test("“done by” finds an admin's work in others' histories and in their own, and a command's", async () => {
  expect(await outcomes({ by: " Admin@log.example" })).toEqual([
    "ACCOUNT_SUSPENDED",
    "RECOVERY_STOPPED",
    "SESSIONS_ENDED",
    "CLIENT_CREATED",
    "ACCOUNT_DELETED",
  ]);
  expect(await outcomes({ by: admin.id, account: editor.id })).toEqual(["SESSIONS_ENDED"]);
  expect(await outcomes({ by: "command" })).toEqual([
    "ACCOUNT_RESTORED",
    "CLIENT_REMOVED",
    "ACCOUNT_DELETED",
  ]);
  expect(await listed({ by: "nobody@log.example" })).toBe("account");
});

test("support staff get the events of readers alone, under any filter", async () => {
  for (const query of [{}, { event: "staff" }, { by: admin.id }, { by: "command" }]) {
    expect(new Set((await listed(query, ["reader"])).map(({ userId }) => userId))).toEqual(
      new Set([reader.id]),
    );
  }
  expect(await listed({ account: editor.email }, ["reader"])).toBe("account");
});

test("a site keeps its name after it is removed", async () => {
  const events = await listed({ event: "CLIENT_CREATED" });
  const names = await namesIn(world.services.db, events);
  expect(describeDetails(translator("en"), events[0].details, names)).toEqual(["Site: Crossword"]);
});

test("the export holds deletions and commands' work among the other events, in order", async () => {
  const text = (await Array.fromAsync(exportAudit(world.services.db, {}))).join("");
  const events = text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(events.map(({ id }) => id)).toEqual(events.map(({ id }) => id).sort((a, b) => a - b));
  expect(events).toContainEqual(expect.objectContaining({ outcome: "CLIENT_REMOVED", userId: null }));
  expect(events.at(-1)).toMatchObject({
    outcome: "ACCOUNT_DELETED",
    userId: deletedByCommand.id,
    details: { by: "command" },
  });
});

test("a command's events reach the site's log, even if the command then fails", async () => {
  const command = { ...systemContext(world.services, "command"), log: { info() {} } };
  const failing = relayingEvents(command, async (ctx) => {
    await suspend(ctx, editor, BY_COMMAND);
    throw new Error("half way");
  });
  await expect(failing).rejects.toThrow("half way");
  world.logs.length = 0;
  await runDueJobs(world.services);
  expect(world.logs.map((line) => JSON.parse(line)).filter(({ msg }) => msg === "audit")).toMatchObject([
    { userId: editor.id, outcome: "ACCOUNT_SUSPENDED", timestamp: new Date(world.now()).toISOString() },
  ]);
});

test("impossible travel names both places", async () => {
  const traveller = await world.account();
  await world.verified(traveller, { ip: ADDRESSES.london });
  await world.verified(traveller, { ip: ADDRESSES.hanoi });
  const { details } = (await world.events(traveller)).at(-1);
  expect(describeDetails(translator("en"), details, new Map())).toEqual(
    expect.arrayContaining([
      "Impossible travel",
      expect.stringMatching(/^Last seen in .*GB$/),
      expect.stringMatching(/^Now in .*VN$/),
    ]),
  );
});
