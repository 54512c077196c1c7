import * as fc from "fast-check";
import * as openid from "openid-client";
import { expect, test } from "vitest";
import { hashOf } from "#lib/provider/token-values";
import { atOnce } from "../support/races.ts";
import { useProvider } from "./stage.ts";

const {
  world,
  origin,
  enter,
  site: connect,
  anotherInstance,
} = await useProvider({ PROVIDER_TOKENS_KEPT: "10" });

const INVALID = { error: "invalid_grant" };

async function entered(options, params) {
  const [account, site] = [await world.account(), await connect(options)];
  const browser = await world.verified(account);
  return { account, site, browser, tokens: await enter(browser, site, params) };
}

test("a refresh token is replaced at each use, and an old one revokes the newest", async () => {
  const { account, site, browser, tokens } = await entered();
  world.advance(600);
  const second = await site.refresh(tokens);
  const { acr, amr, auth_time, sid } = tokens.claims();
  expect(second.claims()).toMatchObject({ acr, amr, auth_time, sid });

  world.advance(30);
  await expect(site.refresh(tokens)).rejects.toMatchObject(INVALID);
  await expect(site.refresh(second)).rejects.toMatchObject(INVALID);
  await expect(site.userInfo(second)).rejects.toMatchObject({ status: 401 });
  expect((await world.events(account)).at(-1)).toMatchObject({
    outcome: "SITE_TOKENS_REVOKED",
    details: { revoked: "replay" },
  });
  const again = await site.refresh(await enter(browser, site));
  expect(again.claims().sid, "the reader stays signed in").toBe(sid);
});

test("tabs that refresh at once, on two instances, all get working tokens of one chain", async () => {
  const instances = [origin, await anotherInstance()];
  const fetchThrough = (url, options) => fetch(url.replace(origin, instances.reverse()[0]), options);
  const { site, tokens } = await entered({ fetchThrough });
  const answers = await atOnce(8, () => site.refresh(tokens));
  expect(new Set(answers.map(({ refresh_token }) => refresh_token)).size).toBe(1);
  await Promise.all(answers.map(site.userInfo));
  expect(await site.introspect(tokens.refresh_token)).toEqual({ active: false });
  world.advance(600);
  await site.refresh(answers[7]);
});

test("a stolen token that is refreshed again and again is still revoked by the real app's replay", async () => {
  const { site, tokens } = await entered();
  const own = await site.refresh(tokens);
  let stolen = own;
  for (let round = 0; round < 25; round++) stolen = await site.refresh(stolen);
  await expect(site.refresh(own)).rejects.toMatchObject(INVALID);
  await expect(site.refresh(stolen)).rejects.toMatchObject(INVALID);
  await expect(site.userInfo(stolen)).rejects.toMatchObject({ status: 401 });
});

test("a damaged token is refused, and revokes nothing", async () => {
  const { site, tokens } = await entered();
  const newest = await site.refresh(await site.refresh(tokens));
  const first = tokens.refresh_token;
  for (const refresh_token of [
    newest.refresh_token.slice(0, -1),
    `${first}~1~x`,
    `${first}~0`,
    `${first}~\0`,
  ]) {
    await expect(site.refresh({ refresh_token })).rejects.toMatchObject(INVALID);
  }
  await site.refresh(newest);
});

test("only the newest token works, or the one before it for 30 seconds; any other use ends the chain", async () => {
  const { site, browser } = await entered();
  const step = fc.record({ wait: fc.constantFrom(0, 14, 29, 30), back: fc.constantFrom(0, 0, 0, 1, 1, 2) });
  const holds = fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 6 }), async (steps) => {
    const chain = [await enter(browser, site)];
    let [replacedAt, isRevoked] = [0, false];
    for (const { wait, back: wanted } of steps) {
      world.advance(wait);
      const back = Math.min(wanted, chain.length - 1);
      isRevoked ||= back > 1 || (back === 1 && world.now() - replacedAt >= 30_000);
      const answer = await site.refresh(chain.at(-1 - back)).catch(({ error }) => error);
      if (isRevoked) expect(answer).toBe("invalid_grant");
      else if (back === 1) expect(answer.refresh_token).toBe(chain.at(-1).refresh_token);
      else [replacedAt] = [world.now(), chain.push(answer)];
    }
  });
  await fc.assert(holds, { numRuns: 12 });
});

test("with no grace period a token works once, even if the second request reads an earlier time", async () => {
  const strict = await anotherInstance({ PROVIDER_REFRESH_GRACE_SECONDS: 0 });
  const fetchThrough = (url, options) => fetch(url.replace(origin, strict), options);
  const { site, tokens } = await entered({ fetchThrough });
  world.advance(2);
  await site.refresh(tokens);
  world.advance(-1);
  await expect(site.refresh(tokens)).rejects.toMatchObject(INVALID);
});

test("a token that an instance of release 0.2.0 has spent gets no second answer", async () => {
  const { site, tokens } = await entered();
  const second = await site.refresh(tokens);
  const hash = hashOf(world.services, "RefreshToken", second.refresh_token);
  await world.services.db.clientToken.update({ where: { hash }, data: { consumed: true } });
  await expect(site.refresh(tokens)).rejects.toMatchObject(INVALID);
  await expect(site.userInfo(second)).rejects.toMatchObject({ status: 401 });
});

test("an app may repeat the scopes that it asked for, or fewer, and gains none", async () => {
  const scope = "openid profile offline_access groups";
  const { site, tokens } = await entered({ isPublic: true }, { scope });
  const refresh = ({ refresh_token }, asked) =>
    openid.refreshTokenGrant(site.config, refresh_token, { scope: asked });
  const repeated = await refresh(tokens, scope);
  expect([tokens.scope, repeated.scope]).toEqual(Array(2).fill("openid profile offline_access"));
  const fewer = await refresh(repeated, "openid");
  expect(fewer.claims()).not.toHaveProperty("preferred_username");
  await expect(refresh(fewer, "openid email")).rejects.toMatchObject({ error: "invalid_scope" });
  expect((await refresh(fewer, scope)).claims()).toHaveProperty("preferred_username");
});
