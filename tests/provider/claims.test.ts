import { randomUUID } from "node:crypto";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { editEntitlements } from "#lib/admin/details";
import { runDueJobs } from "#lib/jobs/run";
import { usernameOf } from "#lib/provider/claims";
import { findClient, registrationOf, updateClient } from "#lib/provider/clients";
import { askingSite } from "#lib/provider/way-back";
import { changeName } from "#lib/self-service/change-name";
import { signOut } from "#lib/session/sign-out";
import { move } from "../support/addresses.ts";
import { decodeJwt, errorAt } from "../support/relying-party.ts";
import { returnToIn, useProvider } from "./stage.ts";

const { world, goTo, enter, site: connect } = await useProvider();

const PROFILE = { scope: "openid profile" };
const INVALID = { error: "invalid_grant" };
const set = ({ id }, data) => world.services.db.account.update({ where: { id }, data });

async function signedIn(data = {}, options = {}) {
  const account = await world.account(options);
  await set(account, data);
  return { account, browser: await world.verified(account) };
}

test("the profile scope gives a name if there is one, and a user name that outlasts every change", async () => {
  const [{ account, browser }, site] = [await signedIn(), await connect()];
  expect((await enter(browser, site)).claims()).not.toHaveProperty("preferred_username");
  const first = await enter(browser, site, PROFILE);
  const { preferred_username } = first.claims();
  expect(first.claims()).not.toHaveProperty("name");

  await changeName(browser, account.id, "  Trần Mai  ");
  const profile = { name: "Trần Mai", preferred_username, locale: "en" };
  expect(await site.userInfo(first)).toMatchObject(profile);
  await move(world, browser);
  expect((await enter(browser, site, PROFILE)).claims()).toMatchObject(profile);
});

test("a name is one line of text, is audited without its value, and can be removed", async () => {
  const { account, browser } = await signedIn();
  const stored = async () => (await set(account, {})).name;
  for (const name of ["Mai", "Mai"]) expect(await changeName(browser, account.id, name)).toBe(true);
  for (const name of ["a\nb", "a\u202eb", "a".repeat(201)])
    expect(await changeName(browser, account.id, name)).toBe(false);
  expect(await stored()).toBe("Mai");
  await changeName(browser, account.id, " ");
  expect(await stored()).toBeNull();
  const events = (await world.events(account)).filter(({ outcome }) => outcome === "NAME_CHANGED");
  expect(events.map(({ details }) => details)).toEqual([{}, {}]);
});

test("user names fit a forum, differ, and follow from the sub alone", () => {
  const holds = fc.property(fc.uuid(), fc.string({ minLength: 1 }), (id, subject) => {
    const name = usernameOf({ id, subject });
    expect(name).toMatch(/^reader_[a-z\d]{13}$/);
    expect(name).not.toBe(usernameOf({ id, subject: null }));
    expect(usernameOf({ id: randomUUID(), subject: id })).toBe(usernameOf({ id, subject: null }));
  });
  fc.assert(holds);
});

test("email_verified says what the account knows", async () => {
  const [{ account, browser }, site] = [await signedIn({ emailVerified: false }), await connect()];
  const tokens = await enter(browser, site);
  expect(tokens.claims().email_verified).toBe(false);
  await set(account, { emailVerified: true });
  expect((await site.refresh(tokens)).claims().email_verified).toBe(true);
});

test.each([
  ["a sign-out", ({ browser }) => signOut(browser)],
  [
    "the account's deletion",
    ({ account }) => world.services.db.account.delete({ where: { id: account.id } }),
  ],
])(
  "an id kept by an import is the sub in tokens, in hints, and in the logout after %s",
  async (_name, end) => {
    const sub = `auth0|${randomUUID()}`;
    const [reader, site] = [await signedIn({ subject: sub }), await connect()];
    const tokens = await site.refresh(await enter(reader.browser, site));
    const told = [tokens.claims(), await site.userInfo(tokens), await site.introspect(tokens.access_token)];
    expect(told).toMatchObject([{ sub }, { sub }, { sub }]);
    await enter(reader.browser, site, { id_token_hint: tokens.id_token, prompt: "none" });
    const byId = await site.ask({
      claims: JSON.stringify({ id_token: { sub: { value: reader.account.id } } }),
    });
    expect(errorAt(await goTo(reader.browser, byId.href))).toBe("login_required");

    await end(reader);
    await runDueJobs(world.services);
    expect(site.logouts.map((token) => decodeJwt(token).sub)).toEqual([sub]);
  },
);

test("entitlements are read afresh for userinfo, introspection and each refresh", async () => {
  const [{ account, browser }, site] = [await signedIn({ entitlements: ["digital"] }), await connect()];
  const tokens = await enter(browser, site);
  expect(tokens.claims().entitlements).toEqual(["digital"]);
  await set(account, { entitlements: ["print"] });
  const told = [
    await site.userInfo(tokens),
    await site.introspect(tokens.access_token),
    await site.introspect(tokens.refresh_token),
    (await site.refresh(tokens)).claims(),
  ];
  expect(told.map(({ entitlements }) => entitlements)).toEqual(Array(4).fill(["print"]));
});

test("a site that requires an entitlement admits a reader only while they hold it", async () => {
  const { account, browser } = await signedIn({ entitlements: ["digital-trial"] });
  const site = await connect({ entitlement: "digital" });
  const { href, redeem } = await site.ask();
  const page = await goTo(browser, href);
  expect(page).toMatch(/^\/connect\/subscribe\?/);
  const { declineTo } = await askingSite(browser, returnToIn(page));
  for (const url of [declineTo, (await site.ask({ prompt: "none" })).href])
    expect(errorAt(await goTo(browser, url))).toBe("access_denied");

  await set(account, { entitlements: ["digital"] });
  const tokens = await redeem(await goTo(browser, returnToIn(page)));
  await set(account, { entitlements: [] });
  await expect(site.refresh(tokens)).rejects.toMatchObject(INVALID);
  expect(await site.introspect(tokens.access_token)).toEqual({ active: false });
});

test("withdrawing an entitlement signs the reader out of the sites that require it, and of no other", async () => {
  const { account, browser } = await signedIn({ entitlements: ["digital", "print"] });
  const [site, other] = [await connect({ entitlement: "digital" }), await connect({ entitlement: "print" })];
  const [tokens, otherTokens] = [await enter(browser, site), await enter(browser, other)];
  await editEntitlements(world.browser(), account, { shown: ["digital"], wanted: [] }, "command");
  await runDueJobs(world.services);
  expect(site.logouts.map((token) => decodeJwt(token))).toMatchObject([{ sid: tokens.claims().sid }]);
  expect(other.logouts).toEqual([]);
  await other.refresh(otherTokens);

  await set(account, { entitlements: ["digital"] });
  await expect(site.refresh(tokens), "old tokens stay revoked").rejects.toMatchObject(INVALID);
  await site.refresh(await enter(browser, site));
});

test("the help desk is not let into a site for editors", async () => {
  const { browser } = await signedIn({}, { role: "support" });
  const requests = [
    await (await connect({ leastRole: "editor" })).ask(),
    await (await connect()).ask({ least_role: "editor" }),
  ];
  for (const { href } of requests) expect(errorAt(await goTo(browser, href))).toBe("access_denied");
});

test.each([{ leastLevel: "strong" }, { leastRole: "editor" }, { entitlement: "digital" }])(
  "editing a site to demand %o stops the tokens of sessions that fall short",
  async (demand) => {
    const [browser, site] = [await world.partial(await world.account({ withTotp: false })), await connect()];
    const tokens = await enter(browser, site);
    const client = await findClient(browser, site.clientId);
    await updateClient(browser, client, { ...registrationOf(client), ...demand });
    await expect(site.refresh(tokens)).rejects.toMatchObject(INVALID);
  },
);
