import { expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { findProfile } from "#lib/accounts/profile";
import { deleteOnRequest } from "#lib/admin/delete-on-request";
import { changeRole } from "#lib/admin/manage";
import { suspend } from "#lib/admin/suspend";
import { outboxSenders } from "#lib/delivery/outbox";
import { runDueJobs } from "#lib/jobs/run";
import { requestLink } from "#lib/links/request-link";
import { deleteOwnAccount } from "#lib/self-service/delete-own-account";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { PHONE } from "../support/accounts.ts";
import { askToMove, mailedToken, move, newAddress } from "../support/addresses.ts";
import { accountWithEveryFactor } from "../support/factors.ts";
import { atOnce, tally } from "../support/races.ts";
import { tablesHolding, watchSeals } from "../support/traces.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();

const exists = async ({ id }) => (await findProfile(world.services.db, "id", id)) !== null;
const leave = async (browser) => deleteOwnAccount(browser, await currentVisit(browser));
const farewellsTo = async (email) =>
  (await world.mailTo({ email })).filter(({ subject }) => /was deleted/.test(subject));
const askForReset = (email) => requestLink(world.browser(), { purpose: "reset", email, returnTo: "/" });

test("no table keeps a deleted reader's addresses or number, in the clear or encrypted", async () => {
  const { db } = world.services;
  const tablesHiding = watchSeals(world.services);
  const [account, neighbour] = [await accountWithEveryFactor(world), await world.account()];
  const browser = await world.verified(account);
  const [{ to }, awaited] = [await move(world, browser), newAddress()];
  await askToMove(world, browser, awaited);
  for (const email of [to, neighbour.email]) await askForReset(email);
  await mailedToken(world, to, "/reset-password");
  for (const email of [to, account.email, neighbour.email]) await askForReset(email);
  await changeAccount(browser, account.id, ({ notify }) => notify({ kind: "lockout" }));
  await outboxSenders(world.services).sms({ to: PHONE, body: "A code" });
  await outboxSenders(world.services).mail({ to, subject: "A notice", text: "", html: "" });
  const sealedIn = ["address_changes", "links", "outbox_messages", "pending_jobs"].map(
    (name) => `public.${name}`,
  );
  expect(await tablesHiding(to)).toEqual(expect.arrayContaining(sealedIn));

  expect(await leave(browser)).toBe("deleted");
  // The farewells are the last to hold an address.
  await runDueJobs(world.services, null);
  for (const text of [account.email, to, awaited, PHONE]) {
    expect([...(await tablesHolding(db, text)), ...(await tablesHiding(text))]).toEqual([]);
  }
  expect(await tablesHolding(db, account.id)).toEqual(["public.account_roll"]);
  expect(await tablesHiding(neighbour.email)).toContain("public.links");
  // Whoever took the account by changing its address cannot delete it unnoticed.
  for (const email of [to, account.email]) expect(await farewellsTo(email)).toHaveLength(1);
  expect(await farewellsTo(awaited)).toEqual([]);
});

test("a deletion sent several times happens once, and the address is free again", async () => {
  const account = await world.account({ withTotp: false });
  const browser = await world.partial(account);
  const visit = await currentVisit(browser);
  expect(tally(await atOnce(4, () => deleteOwnAccount(world.copyOf(browser), visit)))).toEqual({
    deleted: 4,
  });
  expect(await farewellsTo(account.email)).toHaveLength(1);
  expect(await signIn(world.browser(), account)).toEqual({ outcome: "INVALID_CREDENTIALS" });
  expect((await world.account({ email: account.email })).id).not.toBe(account.id);
});

test("the farewell commits with the deletion, so neither a mail outage nor a kill loses it", async () => {
  const account = await world.account({ withTotp: false });
  const browser = await world.partial(account);
  world.deliveryIsDown = true;
  await leave(browser).finally(() => (world.deliveryIsDown = false));
  expect(await exists(account)).toBe(false);
  expect(await tablesHolding(world.services.db, account.email)).toEqual([]);
  expect(await world.services.db.pendingJob.count({ where: { name: "farewell" } })).toBe(1);
  expect(await farewellsTo(account.email)).toHaveLength(1);
});

test("a session that has just ended deletes nothing", async () => {
  const account = await world.account({ withTotp: false });
  const browser = await world.partial(account);
  const visit = await currentVisit(browser);
  await suspend(world.browser(), account, "command");
  expect(await deleteOwnAccount(browser, visit)).toBe("signed-out");
  expect(await exists(account)).toBe(true);
});

test("an admin's deletion is in the admin's history, and one admin who can sign in always stays", async () => {
  const admins = await atOnce(3, () => world.account({ role: "admin" }));
  const [first, second, third] = admins;
  const reader = await world.account();
  expect(await deleteOnRequest(world.browser(), reader, first.id)).toBe("deleted");
  expect((await world.events(first)).at(-1)).toMatchObject({
    outcome: "ACCOUNT_DELETED",
    details: { account: reader.id },
  });

  const browser = await world.verified(first);
  const results = await Promise.all([
    leave(browser),
    suspend(world.browser(), second, first.id),
    changeRole(world.browser(), third, "editor", first.id),
  ]);
  expect(tally(results)["last-admin"]).toBe(1);
  const left = await world.services.db.account.findMany({ where: { role: "admin", suspendedAt: null } });
  expect(left).toHaveLength(1);
  expect(await deleteOnRequest(world.browser(), left[0], "command")).toBe("last-admin");
});
