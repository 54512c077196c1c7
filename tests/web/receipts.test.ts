import { describe, expect, test, vi } from "vitest";
import { randomToken } from "#lib/platform/keys";
import { handleOnce, MOST_RECEIPTS } from "#lib/web/receipts";
import { atOnce, useAnInstanceEach } from "../support/races.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();

/** A form whose action sets one cookie, deletes another, and says how often it has run. */
function drawForm() {
  const fields = { _key: randomToken(), password: "seven herons" };
  const handle = vi.fn(async ({ cookies }) => {
    cookies.set("session", `token ${handle.mock.calls.length}`, 60);
    cookies.delete("spent");
    return `run ${handle.mock.calls.length}`;
  });
  const browser = world.browser({ jar: new Map(Object.entries({ session: "old", spent: "1" })) });
  const send = (from = world.copyOf(browser), changes = {}) =>
    handleOnce(from, { ...fields, ...changes }, handle);
  return { fields, handle, browser, send };
}

describe("on many instances", () => {
  useAnInstanceEach();

  test("a form sent 20 times at once runs once, and each gets its answer and cookies", async () => {
    const { browser, send } = drawForm();
    const tabs = Array.from({ length: 20 }, () => world.copyOf(browser));
    expect(await atOnce(20, (index) => send(tabs[index]))).toEqual(Array(20).fill("run 1"));
    for (const { jar } of tabs) expect([...jar]).toEqual([["session", "token 1"]]);
  });

  test("a form whose instance died is handled again after a minute", async () => {
    const { handle, send } = drawForm();
    await new Promise((begun) => {
      handle.mockImplementationOnce(() => new Promise(() => begun(null)));
      void send();
    });
    world.advance(60);
    expect(await send()).toBe("run 2");
  });
});

test("a cookie goes only to a browser that still holds the one it replaced", async () => {
  const { send } = drawForm();
  await send();
  for (const session of ["token 1", "of a later sign-in", undefined]) {
    const browser = world.browser({ jar: new Map([["session", session]]) });
    expect([await send(browser), browser.jar.get("session")]).toEqual(["run 1", session]);
  }
});

test.each([
  ["another drawing", { _key: randomToken() }, "run 2"],
  ["other input", { password: "eight herons" }, "run 2"],
  ["a press in place of the form's own sending on", { _resume: "hand" }, "run 1"],
])("what counts as the same form: %s", async (_name, changes, expected) => {
  const { send } = drawForm();
  await send();
  expect(await send(undefined, changes)).toBe(expected);
});

test.each([undefined, "", "short"])("a form with the key %j runs each time", async (_key) => {
  const { send } = drawForm();
  expect([await send(undefined, { _key }), await send(undefined, { _key })]).toEqual(["run 1", "run 2"]);
});

test("a fault leaves no receipt, and a receipt lasts 10 minutes", async () => {
  const { handle, send } = drawForm();
  handle.mockRejectedValueOnce(new Error("down"));
  await expect(send()).rejects.toThrow("down");
  expect(await send()).toBe("run 2");
  world.advance(599);
  expect(await send()).toBe("run 2");
  world.advance(1);
  expect(await send()).toBe("run 3");
});

test("the site's own keys open no receipt", async () => {
  const { db, keys } = world.services;
  await db.formReceipt.deleteMany();
  await drawForm().send();
  const { id, answer } = await db.formReceipt.findFirstOrThrow();
  expect(answer).not.toMatch(/token|run 1/);
  expect(() => keys.open(answer, id)).toThrow("not in SECRET_KEYS");
});

test("one address cannot fill the table, and its forms still work", async () => {
  const { browser, send } = drawForm();
  // The count is taken before any query, so these need no database.
  const db = { $queryRawUnsafe: async () => [{}] };
  for (let sent = 0; sent < MOST_RECEIPTS; sent++) await send({ ...browser, db }, { _key: randomToken() });
  const rows = await world.services.db.formReceipt.count();
  expect(await send()).toBe(`run ${MOST_RECEIPTS + 1}`);
  expect(await world.services.db.formReceipt.count()).toBe(rows);
  world.advance(600);
  expect(await send()).toBe(await send());
});
