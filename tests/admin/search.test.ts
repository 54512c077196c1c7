import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { findAccounts } from "#lib/admin/search";
import { NO_ATTEMPTS } from "#lib/model/account";
import { ROLES } from "#lib/model/roles";
import { useWorld } from "../support/world.ts";
import { makeCrowd } from "./crowd.ts";

const world = useWorld();
const ADDRESSES = [
  "an@tran.example",
  "lan@xn--bcher-kva.example",
  "tran.example@other.example",
  "tran.example@tran.example",
];
let crowd;

beforeAll(async () => {
  crowd = await makeCrowd(world.services, ADDRESSES);
});

async function find(search) {
  const found = await findAccounts(
    world.services.db,
    { roles: ROLES, ...search },
    { backwards: false, limit: 10 },
  );
  return found.map(({ email }) => email);
}

const lockedAt = (now) => ({ console: { now, state: "locked" } });

test("a domain is found with or without its @, however it is spelt", async () => {
  for (const text of ["bücher.example", "@Bücher.example", "xn--bcher-kva.example", "lan@bücher.example"])
    expect(await find({ text })).toEqual(["lan@xn--bcher-kva.example"]);
});

test("a text that is both a domain and the start of an address finds each account once", async () => {
  expect(await find({ text: "tran.example" })).toEqual([ADDRESSES[0], ADDRESSES[2], ADDRESSES[3]]);
  expect(await find({ text: "@tran.example" })).toEqual([ADDRESSES[0], ADDRESSES[3]]);
});

test("the filter for locked accounts finds one for as long as its lock lasts", async () => {
  const lockedUntil = world.now() + 1000;
  await changeAccount(world.browser(), crowd[0].id, ({ update }) =>
    update({ attempts: { ...NO_ATTEMPTS, lockedUntil } }),
  );
  expect(await find({ ...lockedAt(world.now()) })).toEqual([crowd[0].email]);
  expect(await find({ ...lockedAt(world.now()), text: "nobody" })).toEqual([]);
  expect(await find(lockedAt(lockedUntil))).toEqual([]);
});

const inConsole = (text, state = undefined) => find({ text, console: { now: world.now(), state } });
const set = ({ id }, fields) => changeAccount(world.browser(), id, ({ update }) => update(fields));

test("the console finds a name by the start of its words, in any order, case or accents; the newsroom does not", async () => {
  await set(crowd[1], { name: "Đặng Thị Lan-Anh O'Neill" });
  for (const text of ["dang", "ĐẶNG lan", "anh thi", "o’neill", "Neill"])
    expect(await inConsole(text), text).toEqual([ADDRESSES[1]]);
  expect(await inConsole("dang mai")).toEqual([]);
  expect(await find({ text: "dang" })).toEqual([]);
});

test("no text is read as a query of its own", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."z'\\:*&|!()<-> ’\"é\u0301中\0"), minLength: 1 });
  await fc.assert(
    fc.asyncProperty(text, async (typed) => (await inConsole(`z${typed}`)).length === 0),
    { numRuns: 40 },
  );
  expect(await inConsole("z".repeat(5000))).toEqual([]);
});

test("the filters find the suspended, the recovering, and staff without a security key", async () => {
  await set(crowd[2], { suspendedAt: new Date(world.now()) });
  await set(crowd[3], { recovery: { readyAt: world.now() + 1, lapsesAt: world.now() + 2 } });
  await set(crowd[0], { recovery: { lapsesAt: world.now() + 2 } });
  const withoutKey = await world.account({ role: "support" });
  await world.account({ role: "editor", also: [{ type: "WEBAUTHN" }] });
  expect(await inConsole("", "suspended")).toEqual([ADDRESSES[2]]);
  expect(await inConsole("", "recovering")).toEqual([ADDRESSES[3]]);
  expect(await inConsole("", "staffWithoutKey")).toEqual([withoutKey.email]);
});

test("a name that thousands share is still found, in order", async () => {
  await world.services.db.$executeRaw`
    INSERT INTO accounts (id, email, name, role, locale, "createdAt", attempts, "auditHead")
    SELECT gen_random_uuid(), n || '@namesakes.example', 'Nguyễn', 'reader', 'vi', now(), '{}', ''
    FROM generate_series(3100, 1000, -1) AS n`;
  expect((await inConsole("nguyen")).slice(0, 2)).toEqual([
    "1000@namesakes.example",
    "1001@namesakes.example",
  ]);
});
