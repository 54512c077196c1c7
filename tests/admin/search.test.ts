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
