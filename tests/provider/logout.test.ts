import { createPublicKey, verify } from "node:crypto";
import { expect, test } from "vitest";
import { changeRole, endSessions, resetMfa } from "#lib/admin/manage";
import { suspend } from "#lib/admin/suspend";
import { runDueJobs } from "#lib/jobs/run";
import { requestLink } from "#lib/links/request-link";
import { assuranceOf } from "#lib/provider/assurance";
import { endLapsedClientSessions, enterClient } from "#lib/provider/client-sessions";
import { removeClient, updateClient, findClient, registrationOf } from "#lib/provider/clients";
import { lookUp } from "#lib/provider/look-up";
import { signOutRequest } from "#lib/provider/sign-out";
import { resetPassword } from "#lib/recovery/reset-password";
import { changePassword } from "#lib/self-service/change-password";
import { endOtherSessions } from "#lib/self-service/devices";
import { currentVisit } from "#lib/session/load";
import { signOut } from "#lib/session/sign-out";
import { pruneExpired } from "#lib/upkeep/retention";
import { decodeJwt, errorAt } from "../support/relying-party.ts";
import { useProvider } from "./stage.ts";

const {
  world,
  origin,
  get,
  goTo,
  enter,
  site: connect,
} = await useProvider({ CAP_EVENTS_PER_ACCOUNT: "10" });

async function entered(options) {
  const [account, site] = [await world.account(options), await connect()];
  const browser = await world.verified(account);
  return { account, site, browser, tokens: await enter(browser, site) };
}

const lapse = (seconds) => async () => world.advance(seconds);
const row = ({ id }) => ({ where: { id } });

const ENDINGS = {
  "a sign-out": ({ browser }) => signOut(browser),
  "an admin's ending it": ({ account }) => endSessions(world.browser(), account, "command"),
  "an MFA reset": async ({ account }) =>
    resetMfa(world.browser(), await world.services.db.account.findUnique(row(account)), "command"),
  "a change of role": ({ account }) => changeRole(world.browser(), account, "reader", "command"),
  async "a password reset"({ account }) {
    await requestLink(world.browser(), { purpose: "reset", email: account.email, returnTo: "/" });
    await runDueJobs(world.services);
    const [, token] = world.sent.mail
      .findLast(({ text }) => text.includes("token="))
      .text.match(/token=([\w.-]+)/);
    await resetPassword(world.browser(), token, "seven herons read the late edition");
  },
  // These two keep the session, but shut out whoever has a copy of its cookie.
  "a change of password": async ({ browser }) =>
    changePassword(browser, await currentVisit(browser), "seven herons read the late edition"),
  "ending all other sessions": async ({ browser }) => endOtherSessions(browser, await currentVisit(browser)),
  "a suspension": ({ account }) => suspend(world.browser(), account, "command"),
  "a suspension made in SQL": ({ account }) =>
    world.services.db.account.update({ ...row(account), data: { suspendedAt: new Date() } }),
  "the account's deletion": ({ account }) => world.services.db.account.delete(row(account)),
  "an idle hour": lapse(3601),
  "its pruning": () => lapse(86_401)().then(() => pruneExpired(world.browser())),
};

test.each(Object.keys(ENDINGS))(
  "after %s a session gets nothing, and its client is told once",
  async (ending) => {
    const made = await entered({ role: "editor" });
    const { account, site, browser, tokens } = made;
    const [waiting, stale] = [await site.ask(), world.copyOf(browser)];
    const endedAt = await goTo(browser, waiting.href);
    await ENDINGS[ending](made);

    await expect(waiting.redeem(endedAt)).rejects.toMatchObject({ error: "invalid_grant" });
    await expect(site.refresh(tokens)).rejects.toMatchObject({ error: "invalid_grant" });
    await expect(site.userInfo(tokens)).rejects.toMatchObject({ status: 401 });
    expect(await site.introspect(tokens.refresh_token)).toEqual({ active: false });
    expect(errorAt(await goTo(stale, (await site.ask({ prompt: "none" })).href))).toBe("login_required");

    // Only the passing of time needs a chore to notice it.
    if (ending === "an idle hour") await endLapsedClientSessions(world.services);
    await runDueJobs(world.services);
    expect(site.logouts.map((token) => decodeJwt(token))).toMatchObject([
      { sub: account.id, sid: tokens.claims().sid, aud: site.clientId },
    ]);
  },
);

test("a copy of the cookie that is shut out in the middle of its request enters nothing", async () => {
  const [browser, site] = [await world.verified(await world.account()), await connect()];
  const seen = await currentVisit(browser);
  const { client, session } = await lookUp(browser, { clientId: site.clientId, sessionId: seen.session.id });
  await endOtherSessions(browser, seen);
  expect(await enterClient(browser, client, session, assuranceOf(browser, seen))).toBe("ended");
  await site.refresh(await enter(browser, site));
});

test("a logout is signed, and concerns only the session that ended", async () => {
  const { account, site, browser } = await entered();
  const elsewhere = await enter(await world.verified(account), site);
  await signOut(browser);
  await endLapsedClientSessions(world.services);
  await runDueJobs(world.services);
  expect(site.logouts).toHaveLength(1);
  await site.refresh(elsewhere);

  const [header, payload, signature] = site.logouts[0].split(".");
  const { keys } = await (await fetch(`${origin}/oidc/jwks`)).json();
  const key = createPublicKey({
    format: "jwk",
    key: keys.find(({ kid }) => kid === decodeJwt(header, 0).kid),
  });
  expect(
    verify("sha256", Buffer.from(`${header}.${payload}`), key, Buffer.from(signature, "base64url")),
  ).toBe(true);
  expect(decodeJwt(payload, 0).events).toEqual({ "http://schemas.openid.net/event/backchannel-logout": {} });
});

test.each([503, 302])(
  "a logout answered with %i fails its job, which the queue tries again",
  async (status) => {
    const { site, browser } = await entered();
    await signOut(browser);
    const job = await world.services.db.pendingJob.findFirst({ where: { name: "client-logout" } });
    site.faults.push(status);
    await expect(runDueJobs(world.services)).rejects.toThrow(`got: ${status}`);
    await world.services.db.pendingJob.create({ data: job });
    await runDueJobs(world.services);
    expect(site.logouts).toHaveLength(1);
  },
);

test("staff who come to owe a factor lose their tokens", async () => {
  const { account, site, tokens } = await entered({ role: "editor" });
  await world.services.db.factor.deleteMany({ where: { accountId: account.id } });
  await expect(site.refresh(tokens)).rejects.toMatchObject({ error: "invalid_grant" });
});

test("a client's link to sign out changes nothing by itself, and leads on only to a registered address", async () => {
  const { site, browser, tokens } = await entered();
  const afterwards = async (params) => {
    const page = new URL(await goTo(browser, site.signOutUrl(params)), origin);
    expect(page.pathname).toBe("/connect/sign-out");
    return (await signOutRequest(browser, Object.fromEntries(page.searchParams))).goTo;
  };
  expect(await afterwards({ id_token_hint: tokens.id_token, state: "a b" })).toBe(
    `${site.url}/goodbye?state=a+b`,
  );
  expect(await afterwards({ post_logout_redirect_uri: "https://elsewhere.example/" })).toBeUndefined();
  expect(await afterwards({ id_token_hint: "forged" })).toBeUndefined();
  expect(await signOutRequest(browser, { client: site.clientId, to: `${site.url}/back` })).toEqual({
    name: site.name,
  });
  await site.refresh(tokens);
});

test("a logout answered with 400 is not sent again", async () => {
  const { site, browser } = await entered();
  await signOut(browser);
  site.faults.push(400);
  await runDueJobs(world.services);
  world.advance(3600);
  await runDueJobs(world.services);
  expect([site.faults, site.logouts]).toEqual([[], []]);
});

test("a logout that is waiting goes to a corrected URI", async () => {
  const { site, browser } = await entered();
  const other = await connect();
  await signOut(browser);
  const client = await findClient(browser, site.clientId);
  await updateClient(browser, client, {
    ...registrationOf(client),
    backchannelLogoutUri: `${other.url}/logout`,
  });
  await runDueJobs(world.services);
  expect([site.logouts.length, other.logouts.length]).toEqual([0, 1]);
});

test("an account cannot run up logout jobs: past its cap it enters no further site that would be sent one", async () => {
  const { site, browser } = await entered();
  const tryToEnter = async (other) => errorAt(await goTo(browser, (await other.ask()).href));
  const errors = [];
  for (let round = 0; round < 12; round++) {
    await endOtherSessions(browser, await currentVisit(browser));
    errors.push(await tryToEnter(site));
  }
  await runDueJobs(world.services);
  expect(errors).toEqual([...Array(9).fill(null), ...Array(3).fill("temporarily_unavailable")]);
  expect(site.logouts, "every session that entered is still logged out").toHaveLength(10);
  expect(await tryToEnter(await connect({ backchannelLogoutUri: undefined }))).toBeNull();
  world.advance(3600);
  expect(await tryToEnter(site)).toBeNull();
});

test.each(["text/html", "*/*", "application/json"])(
  "with Accept: %s, a faulty request to sign out names no other site in the page's policy",
  async (accept) => {
    const { site, browser } = await entered();
    const sound = site.signOutUrl();
    const faulty = ["https://elsewhere.example/", "no uri", "https://a;script-src *"].map((uri) =>
      site.signOutUrl({ post_logout_redirect_uri: uri }),
    );
    for (const url of [...faulty, `${sound}&post_logout_redirect_uri=b`, `${sound}&id_token_hint=forged`]) {
      const answer = await get(browser, url, { accept });
      expect(answer.headers.get("location")).toMatch(/^\/connect\/sign-out(\?client=[\w-]+)?$/);
      const page = await get(browser, "/connect/sign-out");
      expect(page.headers.get("content-security-policy")).toContain("form-action 'self';");
    }
  },
);

test("a removed site is sent a logout for each session, and can check it even if it was the last site", async () => {
  const { account, site, browser, tokens } = await entered();
  const second = await enter(await world.verified(account), site);
  await removeClient(browser, site.clientId);
  await world.services.db.client.deleteMany();
  await runDueJobs(world.services);
  const sids = site.logouts.map((token) => decodeJwt(token).sid);
  expect(sids.sort()).toEqual([tokens.claims().sid, second.claims().sid].sort());
  const { keys } = await (await fetch(`${origin}/oidc/jwks`)).json();
  expect(keys.map(({ kid }) => kid)).toContain(decodeJwt(site.logouts[0], 0).kid);

  for (const accept of ["text/html", "*/*"]) {
    const page = await get(browser, (await site.ask()).href, { accept });
    expect([page.status, await page.text()]).toEqual([400, "/connect/problem?error=invalid_client"]);
  }
});
