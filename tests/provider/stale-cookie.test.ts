import { expect, test } from "vitest";
import { openSession } from "#lib/mfa/pipeline/open-session";
import { verify } from "#lib/mfa/pipeline/verify";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { currentVisit } from "#lib/session/load";
import { atOnce } from "../support/races.ts";
import { useProvider } from "./stage.ts";

const { world, enter, site: connect, goTo } = await useProvider();

async function stepUp(browser, account) {
  world.advance(30);
  await beginStepUp(browser, { action: "enter-site" });
  const answer = { factorType: "TOTP", answer: world.code(account) };
  expect(await verify(browser, answer)).toMatchObject({ outcome: "SUCCESS" });
  return answer;
}

async function copiedIntoSite({ withTotp = true } = {}) {
  const [account, site] = [await world.account({ withTotp }), await connect()];
  const owner = await (withTotp ? world.verified(account) : world.partial(account));
  const copy = world.copyOf(owner);
  await enter(copy, site);
  const sitesEntered = () => world.services.db.clientSession.count({ where: { accountId: account.id } });
  return { account, site, owner, copy, sitesEntered };
}

test.each([1, 3])(
  "after %i step-ups, sites' tokens last until the old cookie shows itself",
  async (stepUps) => {
    const { account, site, owner, copy, sitesEntered } = await copiedIntoSite();
    for (let round = 0; round < stepUps; round++) await stepUp(owner, account);
    expect(await sitesEntered()).toBe(1);
    expect(await goTo(copy, (await site.ask()).href)).toContain("/sign-in");
    expect(await sitesEntered()).toBe(0);
    expect(await world.session(owner)).toMatchObject({ mfaLevel: "strong" });
  },
);

test("after a second single sign-on, too, they last until the old cookie shows itself", async () => {
  const { owner, copy, sitesEntered } = await copiedIntoSite({ withTotp: false });
  await openSession(owner, (await currentVisit(owner)).account, { via: "sso", returnTo: "/" });
  expect(await sitesEntered()).toBe(1);
  expect(await currentVisit(copy)).toBeNull();
  expect(await sitesEntered()).toBe(0);
  expect((await currentVisit(owner)).session).toMatchObject({ via: "sso", proof: { level: "none" } });
});

test("an old cookie revokes once, so it cannot keep signing the owner out of sites", async () => {
  const { account, site, owner, copy, sitesEntered } = await copiedIntoSite();
  await stepUp(owner, account);
  await atOnce(5, () => currentVisit(copy));
  await enter(owner, site);
  await stepUp(owner, account);
  await currentVisit(copy);
  expect(await sitesEntered()).toBe(1);
  expect((await world.outcomes(account)).filter((each) => each === "SITE_TOKENS_REVOKED")).toHaveLength(1);
});

test("the owner's own duplicate of the answer revokes nothing, for a minute", async () => {
  const { account, owner, copy, sitesEntered } = await copiedIntoSite();
  const duplicate = { ...copy, visitor: { ...copy.visitor, isVerifying: true } };
  const answer = await stepUp(owner, account);
  expect(await verify(duplicate, answer)).toMatchObject({ outcome: "SUCCESS" });
  expect(await sitesEntered()).toBe(1);
  world.advance(60);
  await verify(duplicate, answer);
  expect(await sitesEntered()).toBe(0);
});
