import { expect, test } from "vitest";
import { findProfile } from "#lib/accounts/profile";
import { createApiKey, listApiKeys, removeApiKey } from "#lib/admin/api/keys";
import { describeActor } from "#lib/admin/describe-details";
import { editEntitlements } from "#lib/admin/details";
import { findTombstone } from "#lib/admin/tombstone";
import { translator } from "#lib/i18n/translator";
import { systemContext } from "#lib/model/context";
import { accountsApi } from "#lib/web/accounts-api";
import { commandsIn } from "../cli/presspass.ts";
import { billingClient } from "../support/billing.ts";
import { newEmail } from "../support/exports.ts";
import { useWorld } from "../support/world.ts";

const REQUESTS_PER_HOUR = 60;
const world = useWorld({ CAP_REQUESTS_PER_API_KEY: String(REQUESTS_PER_HOUR) });

const command = () => systemContext(world.services, "command");
const profileOf = ({ id }) => findProfile(world.services.db, "id", id);
const statuses = (answers) => answers.map(({ http }) => http).sort();
const atOnce = (count, work) => Promise.all(Array.from({ length: count }, work));

const withKey = (key) =>
  billingClient(key, (path, init) => {
    const reads = path.startsWith("/api/admin/accounts/") ? "read" : "list";
    const handler = { GET: reads, POST: "create", PATCH: "patch", DELETE: "delete" }[init.method];
    return accountsApi[handler]({ ctx: world.browser() }, new Request(`http://localhost${path}`, init));
  });

async function billing(name = crypto.randomUUID()) {
  const { id, key } = await createApiKey(command(), name);
  return Object.assign(withKey(key), { by: `api:${id}` });
}

test("a reader is created, found, changed and deleted, and the audit log names the key", async () => {
  const [call, email] = [await billing("Billing"), newEmail()];
  const fields = { name: "Mai Trần", externalId: "cus_1", entitlements: ["print", "digital", "print"] };
  const { http, ...reader } = await call("POST", "", { email: ` ${email.toUpperCase()}`, ...fields });
  expect([http, reader]).toEqual([
    201,
    {
      ...{ id: expect.any(String), email, ...fields, entitlements: ["digital", "print"] },
      ...{ role: "reader", suspended: false, createdAt: new Date(world.now()).toISOString() },
    },
  ]);
  expect((await profileOf(reader)).account).toMatchObject({ emailVerified: false, passwordHash: null });
  expect(await world.mailTo(reader)).toEqual([]);
  for (const query of [`?email=${email}`, "?externalId=cus_1"]) {
    expect(await call("GET", query)).toEqual({ http: 200, accounts: [reader], next: null });
  }

  const patch = { name: null, entitlements: ["digital"], suspended: true };
  for (const answer of await atOnce(3, () => call("PATCH", `/${reader.id}`, patch))) {
    expect(answer).toEqual({ http: 200, ...reader, ...patch });
  }
  const actor = { by: call.by, keyName: "Billing" };
  expect(await world.events(reader)).toMatchObject([
    { outcome: "ACCOUNT_CREATED", details: actor },
    { outcome: "ACCOUNT_UPDATED", details: { ...actor, changed: ["name"], withdrawn: ["print"] } },
    { outcome: "ACCOUNT_SUSPENDED", details: actor },
  ]);

  expect(statuses(await atOnce(3, () => call("DELETE", `/${reader.id}`)))).toEqual([204, 204, 204]);
  const { deletedBy, names } = await findTombstone(world.services.db, reader.id);
  expect(describeActor(translator("en"), deletedBy, names)).toBe("By the API key “Billing”");
  const gone = [await call("GET", `/${reader.id}`), await call("PATCH", `/${reader.id}`, {})];
  for (const id of ["nonsense", crypto.randomUUID()]) gone.push(await call("DELETE", `/${id}`));
  expect(statuses(gone)).toEqual([404, 404, 404, 404]);
});

test("a creation that is sent many times makes one reader and one welcome, and the rest learn the id", async () => {
  const [call, email] = [await billing(), newEmail()];
  const answers = await atOnce(6, () => call("POST", "", { email, externalId: "cus_2", invite: true }));
  expect(statuses(answers)).toEqual([201, 409, 409, 409, 409, 409]);
  const [id, ...others] = new Set(answers.map(({ id }) => id));
  expect(others).toEqual([]);
  expect(await world.mailTo({ id, email })).toMatchObject([{ subject: expect.stringMatching(/^Welcome/) }]);

  const taken = { http: 409, outcome: "EXTERNAL_ID_TAKEN", id };
  const other = await world.account();
  expect(await call("POST", "", { email: newEmail(), externalId: "cus_2" })).toMatchObject(taken);
  expect(await call("PATCH", `/${other.id}`, { externalId: "cus_2", suspended: true })).toMatchObject(taken);
  expect((await profileOf(other)).account.suspendedAt).toBeNull();
});

test("a key changes no staff, and nothing that a reader signs in with", async () => {
  const [call, reader] = [await billing(), await world.account()];
  const before = await profileOf(reader);
  const refused = {
    email: newEmail(),
    role: "admin",
    password: "chosen by billing",
    subject: "1",
    name: "two\nlines",
    externalId: "\0",
    entitlements: ["Not a name"],
    suspended: "yes",
  };
  for (const [field, value] of Object.entries(refused)) {
    expect(await call("PATCH", `/${reader.id}`, { [field]: value })).toMatchObject({ http: 400, field });
  }
  expect(await call("POST", "", { email: newEmail(), role: "admin" })).toMatchObject({
    http: 400,
    field: "role",
  });
  expect(await profileOf(reader)).toEqual(before);

  for (const role of ["editor", "support", "admin"]) {
    const { id } = await world.account({ role });
    const answers = [await call("PATCH", `/${id}`, { suspended: true }), await call("DELETE", `/${id}`)];
    expect(statuses(answers)).toEqual([403, 403]);
    expect(await call("GET", `/${id}`)).toMatchObject({ role, suspended: false });
  }
});

test("a suspension ends the reader's sessions", async () => {
  const [call, reader] = [await billing(), await world.account()];
  const browser = await world.verified(reader);
  await call("PATCH", `/${reader.id}`, { suspended: true });
  expect(await call("PATCH", `/${reader.id}`, { suspended: false })).toMatchObject({ suspended: false });
  expect(await world.session(browser)).toBeUndefined();
});

test("the pages hold every account once, and a mistyped filter lists nobody", async () => {
  const call = await billing();
  await atOnce(4, () => world.account({ withTotp: false }));
  const ids = [];
  for (let query = "?limit=3"; query;) {
    const { accounts, next } = await call("GET", query);
    ids.push(...accounts.map(({ id }) => id));
    query = next && `?limit=3&after=${next}`;
  }
  expect(ids).toEqual((await world.services.db.account.findMany()).map(({ id }) => id).sort());
  for (const query of ["?emial=mai@example.com", "?email=", "?externalId=", "?after=1", "?limit=1001"]) {
    expect(await call("GET", query), query).toMatchObject({ http: 400 });
  }
});

test("each key has its own hourly limit, and cannot flood a mailbox", async () => {
  const [call, other, email] = [await billing(), await billing(), newEmail()];
  const answers = await atOnce(REQUESTS_PER_HOUR + 5, () => call("GET", "?limit=1"));
  expect(answers.filter(({ http }) => http === 429)).toHaveLength(5);
  world.advance(3600);
  expect(await call("GET", "?limit=1")).toMatchObject({ http: 200 });

  for (let round = 0; round < 8; round++) {
    const { id } = await other("POST", "", { email, invite: true });
    await world.mailTo({ id, email });
    await other("DELETE", `/${id}`);
  }
  expect(await world.mailTo({ email })).toHaveLength(world.services.config.CAP_NOTICES_PER_ACCOUNT);
});

test("a key is printed once, stored hashed, and dead as soon as it is removed", async () => {
  const presspass = commandsIn(world);
  const { id, key } = JSON.parse((await presspass("api-key create --name Shop --json")).stdout);
  expect(await createApiKey(command(), "Shop")).toBeNull();
  expect(statuses([await withKey(key)("GET"), await withKey(`${key}x`)("GET")])).toEqual([200, 401]);

  const listed = (await listApiKeys(world.services)).find((each) => each.id === id);
  expect(listed).toMatchObject({ name: "Shop", lastUsedAt: new Date(world.now()) });
  expect(JSON.stringify([await world.services.db.apiKey.findMany(), world.logs])).not.toContain(
    key.slice(-20),
  );
  await atOnce(2, () => removeApiKey(command(), listed));
  expect(await withKey(key)("GET")).toMatchObject({ http: 401, outcome: "INVALID_KEY" });
  expect(await world.services.db.operatorEvent.count({ where: { outcome: "API_KEY_REMOVED" } })).toBe(1);
});

test("an admin's edit keeps what billing has changed since the page was loaded", async () => {
  const [call, reader] = [await billing(), await world.account()];
  await call("PATCH", `/${reader.id}`, { entitlements: ["games", "print"] });
  await editEntitlements(
    command(),
    reader,
    { shown: ["digital", "print"], wanted: ["digital", "archive"] },
    "command",
  );
  expect(await call("GET", `/${reader.id}`)).toMatchObject({ entitlements: ["archive", "games"] });
});
