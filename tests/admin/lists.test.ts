import * as fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { readAuditFilter } from "#lib/admin/audit-filter";
import { findEvents } from "#lib/admin/audit-log";
import { csvLine } from "#lib/admin/csv";
import { turnPage } from "#lib/admin/paging";
import { findAccounts } from "#lib/admin/search";
import { exportSubscribers } from "#lib/admin/subscribers";
import { ROLES } from "#lib/model/roles";
import { useWorld } from "../support/world.ts";
import { makeCrowd, numbered } from "./crowd.ts";

const world = useWorld({ TIME_ZONE: "Asia/Ho_Chi_Minh" });
let editor;

beforeAll(async () => {
  await makeCrowd(world.services, [...numbered(55, "list.example"), "a_b@odd.example", "a%b@odd.example"]);
  [editor] = await makeCrowd(world.services, ["reader10x@list.example"], "editor");
});

/** Follows "next" to the end, and checks that "previous" retraces the same pages. */
async function readAll(read) {
  const pages = [await turnPage({}, read)];
  while (pages.at(-1).next) pages.push(await turnPage(pages.at(-1).next, read));
  for (const [index, { previous }] of pages.entries()) {
    expect(previous && (await turnPage(previous, read))).toEqual(pages[index - 1]);
  }
  return pages.flatMap(({ rows }) => rows);
}

describe("the account search", () => {
  const reading =
    (text, roles = ROLES) =>
    (walk) =>
      findAccounts(world.services.db, { text, roles }, walk);
  const find = async (text, roles) => (await readAll(reading(text, roles))).map(({ email }) => email);

  test("pages through every match once, in order, across roles", async () => {
    const readers = numbered(55, "list.example");
    expect(await find("@list.example")).toEqual([...readers, editor.email].sort());
    expect(await find("reader", ["reader"])).toEqual(readers);
  });

  test.each([
    [" ＲEADER10 ", ["reader10@list.example", "reader10x@list.example"]],
    ["a_", ["a_b@odd.example"]],
    ["a%", ["a%b@odd.example"]],
    ["'; --\\\0\ud800", []],
  ])("takes %j as the plain start of an address", async (text, found) => {
    expect(await find(text)).toEqual(found);
  });

  test("finds an account by its id, but only among the roles asked for", async () => {
    expect(await find(editor.id)).toEqual([editor.email]);
    expect(await find(editor.id, ["reader"])).toEqual([]);
  });

  test("answers a cursor that leads nowhere with the first page", async () => {
    for (const cursor of [{ after: "nonsense" }, { before: crypto.randomUUID() }]) {
      expect(await turnPage(cursor, reading(""))).toEqual(await turnPage({}, reading("")));
    }
  });
});

describe("the audit log", () => {
  const KINDS = [
    { outcome: "SUCCESS", factorType: "TOTP" },
    { outcome: "SUCCESS", factorType: "SMS", factorFallback: true },
    { outcome: "INVALID_CODE", factorType: "TOTP" },
    { outcome: "EXPIRED_CODE", factorType: "SMS" },
    { outcome: "SIGNED_OUT" },
  ];
  const account = "reader10x@list.example";
  const between = (from, until) => (event) =>
    event.timestamp >= new Date(from) && event.timestamp < new Date(until);
  const reading = async (query) => {
    const filter = await readAuditFilter(world.services, query);
    return (walk) => findEvents(world.services.db, filter, walk);
  };

  beforeAll(async () => {
    for (let round = 0; round < 14; round++) {
      world.advance(4 * 3600);
      await changeAccount(world.browser(), editor.id, ({ audit }) => KINDS.forEach(audit));
    }
  });

  test.each([
    [{ event: "", from: "" }, () => true],
    [{ event: "failures" }, ({ outcome }) => outcome.endsWith("_CODE")],
    [{ event: "fallbacks" }, ({ factorFallback }) => factorFallback],
    [{ method: "SMS" }, ({ factorType }) => factorType === "SMS"],
    [{ event: "SIGNED_OUT" }, ({ outcome }) => outcome === "SIGNED_OUT"],
    [{ from: "2030-01-02", to: "2030-01-02" }, between("2030-01-02T00:00+07:00", "2030-01-03T00:00+07:00")],
  ])("filtered by %j lists each match once, newest first", async (query, matches) => {
    const all = await world.services.db.auditEvent.findMany({ orderBy: { id: "desc" } });
    const ids = (events) => events.map(({ id }) => String(id));
    const own = all.filter(({ userId }) => userId === editor.id).filter(matches);
    expect(own.length).toBeGreaterThan(0);
    expect(ids(await readAll(await reading(query)))).toEqual(ids(all.filter(matches)));
    expect(ids(await readAll(await reading({ ...query, account })))).toEqual(ids(own));
  });

  test.each([
    [{ from: "2030-02-30" }, "malformed"],
    [{ to: "0000-01-01" }, "malformed"],
    [{ event: "constructor" }, "malformed"],
    [{ from: "2030-01-02", to: "2030-01-01" }, "backwards"],
    [{ account: "reader10" }, "account"],
  ])("refuses %j with the reason", async (query, problem) => {
    expect(await readAuditFilter(world.services, query)).toEqual({ problem });
  });

  test("answers a cursor that leads nowhere with the first page", async () => {
    const read = await reading({});
    for (const after of ["x", "9".repeat(30), "999999"]) {
      expect(await turnPage({ after }, read)).toEqual(await turnPage({}, read));
    }
  });
});

describe("the export", () => {
  test("holds each reader once across batches, in the editor's language, and is audited", async () => {
    await world.services.db.$executeRaw`
      INSERT INTO accounts (id, email, role, locale, "createdAt", attempts, "auditHead")
      SELECT gen_random_uuid(), n || '@bulk.example', 'reader', 'vi', '2030-01-01T18:00Z', '{}', ''
      FROM generate_series(1, 2000) AS n`;
    const response = await exportSubscribers(world.browser({ locale: "vi" }), editor.id, "@bulk.example");
    expect((await world.events(editor)).at(-1)).toMatchObject({
      outcome: "SUBSCRIBERS_EXPORTED",
      details: { filtered: true },
    });

    const [header, ...lines] = Buffer.from(await response.arrayBuffer())
      .toString()
      .trimEnd()
      .split("\r\n");
    expect(header).toMatch(/^\uFEFF"Địa chỉ e-mail",/);
    expect([lines.length, new Set(lines).size]).toEqual([2000, 2000]);
    expect(lines).toContain('"7@bulk.example","2030-01-02","Tiếng Việt",""');
  });

  test("goes on when the last reader of a batch is deleted meanwhile", async () => {
    const { db } = world.services;
    async function $queryRaw(...query) {
      const rows = await db.$queryRaw(...query);
      if (rows.length > 0) await db.account.delete({ where: { id: rows.at(-1).id } });
      return rows;
    }
    const deleting = new Proxy(db, { get: (_, name) => (name === "$queryRaw" ? $queryRaw : db[name]) });
    const response = await exportSubscribers(
      { ...world.browser(), db: deleting },
      editor.id,
      "@bulk.example",
    );
    expect((await response.text()).match(/@bulk\.example/g)).toHaveLength(2000);
  });

  test("writes any text so that it reads back whole, and never as a formula", async () => {
    const text = fc.string({ unit: fc.constantFrom(..."=+-@＝ \t\r\n\",;'aế") });
    await fc.assert(
      fc.property(fc.array(text, { minLength: 1 }), (cells) => {
        const quoted = [...csvLine(cells).matchAll(/"((?:[^"]|"")*)"(?:,|\r\n$)/gy)];
        expect(quoted).toHaveLength(cells.length);
        for (const [index, [, inner]] of quoted.entries()) {
          const cell = inner.replaceAll('""', '"');
          expect([cells[index], `'${cells[index]}`]).toContain(cell);
          expect(cell).not.toMatch(/^\s*[=+\-@＝]/);
        }
      }),
    );
  });
});
