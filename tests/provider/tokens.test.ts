import pg from "pg";
import { expect, onTestFinished, test, vi } from "vitest";
import { systemContext } from "#lib/model/context";
import { loadKeys } from "#lib/platform/stored-keys";
import { removeClient, rotateSecret } from "#lib/provider/clients";
import { openSigningKeys, rotateSigningKeys, sealedSigningKeys } from "#lib/provider/signing-keys";
import { rotateKeys } from "#lib/upkeep/key-rotation";
import { pruneExpired } from "#lib/upkeep/retention";
import { atOnce, tally } from "../support/races.ts";
import { decodeJwt } from "../support/relying-party.ts";
import { SECRET_KEY } from "../support/world.ts";
import { useProvider } from "./stage.ts";

const {
  world,
  origin,
  get,
  goTo,
  enter,
  site: connect,
  anotherInstance,
} = await useProvider({ PROVIDER_TOKENS_KEPT: "10" });

const INVALID = { error: "invalid_grant" };
const outcomeOf = (redeeming) => redeeming.then(() => "honoured").catch(({ error }) => error);

async function entered(options) {
  const [account, site] = [await world.account(), await connect(options)];
  const browser = await world.verified(account);
  return { account, site, browser, tokens: await enter(browser, site) };
}

test("one code sent 20 times at once to two instances is honoured once", async () => {
  const instances = [origin, await anotherInstance()];
  const fetchThrough = (url, options) => fetch(url.replace(origin, instances.reverse()[0]), options);
  const { site, browser } = await entered({ fetchThrough });
  const { href, redeem } = await site.ask();
  const endedAt = await goTo(browser, href);
  expect(tally(await atOnce(20, () => outcomeOf(redeem(endedAt))))).toEqual({
    honoured: 1,
    invalid_grant: 19,
  });
});

test("a visit takes seven statements, and six if the session has been there before", async () => {
  const { site } = await entered();
  const browser = await world.verified(await world.account());
  const sent = vi.spyOn(pg.Client.prototype, "query");
  onTestFinished(() => sent.mockRestore());
  const visit = async () => {
    sent.mockClear();
    await site.refresh(await enter(browser, site));
    // A new connection's settings are sent as plain text.
    return sent.mock.calls.filter(([statement]) => typeof statement !== "string").length;
  };
  expect([await visit(), await visit()]).toEqual([7, 6]);
});

test("a visit goes on working while another instance adds a column to every table", async () => {
  const { site, browser } = await entered();
  const { db } = world.services;
  const tables = await db.$queryRaw`SELECT tablename::text FROM pg_tables WHERE schemaname = 'public'`;
  const visits = () => atOnce(4, async () => site.userInfo(await site.refresh(await enter(browser, site))));
  const before = await visits();
  world.advance(1);
  for (const { tablename } of tables)
    await db.$executeRawUnsafe(`ALTER TABLE ${tablename} ADD COLUMN later int`);
  expect(await visits()).toEqual(before);
});

test("a client revokes its own tokens, and can neither use nor revoke another's", async () => {
  const [{ site, tokens }, other, app] = [
    await entered(),
    await connect(),
    await connect({ isPublic: true }),
  ];
  await other.revoke(tokens.refresh_token);
  await expect(other.refresh(tokens)).rejects.toMatchObject(INVALID);
  const isActive = async (asker, token) => (await asker.introspect(token)).active;
  expect(await isActive(other, tokens.refresh_token)).toBe(false);
  expect(await isActive(app, tokens.access_token)).toBe(false);
  expect(await isActive(other, tokens.access_token)).toBe(true);

  await site.revoke(tokens.access_token);
  expect(await isActive(site, tokens.access_token)).toBe(false);
  const next = await site.refresh(tokens);
  await site.revoke(next.refresh_token);
  expect(await isActive(site, next.access_token)).toBe(false);
});

test("codes and access tokens run out, and are pruned", async () => {
  const { account, site, browser, tokens } = await entered();
  const { href, redeem } = await site.ask();
  const endedAt = await goTo(browser, href);
  world.advance(61);
  await expect(redeem(endedAt)).rejects.toMatchObject(INVALID);
  world.advance(600);
  await expect(site.userInfo(tokens)).rejects.toMatchObject({ status: 401 });
  await pruneExpired(browser);
  const left = await world.services.db.clientToken.findMany({
    where: { clientSession: { accountId: account.id } },
  });
  expect(left.map(({ payload }) => payload.kind)).toEqual(["RefreshToken"]);
});

test("a site holds only so many tokens for one session, and the newest go on working", async () => {
  const { account, site, browser, tokens: oldest } = await entered();
  let newest = await enter(browser, site);
  for (let round = 0; round < 12; round++) {
    world.advance(1);
    newest = await site.refresh(newest);
  }
  const where = { clientSession: { accountId: account.id } };
  const kinds = (await world.services.db.clientToken.findMany({ where })).map(({ payload }) => payload.kind);
  expect(tally(kinds)).toEqual({ AuthorizationCode: 2, AccessToken: 10, RefreshToken: 2 });
  await expect(site.userInfo(oldest)).rejects.toMatchObject({ status: 401 });
  await site.userInfo(newest);
  await site.refresh(oldest);
});

test("a fault in the database is a 503, which spends nothing and leaves the reader here to try again", async () => {
  const { site, browser, tokens } = await entered();
  const { href } = await site.ask();
  const rename = (from, to) =>
    world.services.db.$executeRawUnsafe(`ALTER TABLE IF EXISTS ${from} RENAME TO ${to}`);
  const mend = () => rename("mislaid", "client_tokens");
  onTestFinished(mend);
  await rename("client_tokens", "mislaid");

  const page = await get(browser, href);
  expect([page.status, page.headers.get("location"), await page.text()]).toEqual([
    503,
    null,
    "/connect/problem?error=temporarily_unavailable",
  ]);
  const { cause: answer } = await site.refresh(tokens).catch((error) => error);
  expect([answer.status, answer.headers.get("retry-after")]).toEqual([503, "5"]);
  await mend();
  await site.refresh(tokens);
});

test("no code, token, secret or signing key is stored or logged in the clear", async () => {
  const { account, site, browser, tokens } = await entered();
  const code = new URL(await goTo(browser, (await site.ask()).href)).searchParams.get("code");
  const { db } = world.services;
  const rows = await Promise.all([db.clientToken, db.client, db.storedKey].map((table) => table.findMany()));
  const [{ d }] = openSigningKeys(world.services, await sealedSigningKeys(world.services));
  for (const secret of [
    code,
    tokens.access_token,
    tokens.refresh_token,
    site.clientSecret,
    d,
    account.email,
  ]) {
    expect(JSON.stringify([rows, world.logs])).not.toContain(secret);
  }
});

test("a new secret shuts out the old one, and its stored hash opens nothing; a removed client gets nothing", async () => {
  const { site, browser, tokens } = await entered();
  const command = systemContext(world.services, "command");
  const { clientSecret } = await rotateSecret(command, site.clientId);
  const { secretHash } = await world.services.db.client.findUnique({ where: { id: site.clientId } });
  const statusWith = async (client_secret) => {
    const body = new URLSearchParams({ token: tokens.access_token, client_id: site.clientId, client_secret });
    return (await fetch(`${origin}/oidc/token/introspection`, { method: "POST", body })).status;
  };
  const secrets = [site.clientSecret, secretHash, "", clientSecret];
  expect(await Promise.all(secrets.map(statusWith))).toEqual([401, 401, 401, 200]);

  await removeClient(command, site.clientId);
  await expect(site.userInfo(tokens)).rejects.toMatchObject({ status: 401 });
  expect((await get(browser, (await site.ask()).href)).status).toBe(400);
});

test("the signing key is rotated with nobody signed out, to one that clients already know", async () => {
  const { site, browser, tokens } = await entered();
  const published = async () => (await (await fetch(`${origin}/oidc/jwks`)).json()).keys;
  const before = await published();
  expect(before.some((key) => "d" in key)).toBe(false);
  await rotateSigningKeys(world.services);

  const kidOf = ({ id_token }) => decodeJwt(id_token, 0).kid;
  expect([kidOf(tokens), kidOf(await site.refresh(tokens))]).toEqual(before.map(({ kid }) => kid));
  expect((await published()).map(({ kid }) => kid)).toContain(kidOf(tokens));
  await enter(browser, site, { id_token_hint: tokens.id_token, prompt: "none" });
});

test("a rotation of SECRET_KEYS seals the signing keys anew", async () => {
  await connect();
  const { db, config } = world.services;
  const open = async (services) => openSigningKeys(services, await sealedSigningKeys(services));
  const under = async (SECRET_KEYS) => ({
    ...world.services,
    keys: await loadKeys(db, { ...config, SECRET_KEYS }),
  });
  const before = await open(world.services);
  await Array.fromAsync(rotateKeys(await under(["new".repeat(11), SECRET_KEY])));
  expect(await open(await under(["new".repeat(11)]))).toEqual(before);
});
