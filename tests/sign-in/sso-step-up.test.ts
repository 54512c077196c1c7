import { afterAll, expect, test } from "vitest";
import { authorise } from "#lib/mfa/step-up/access";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { currentVisit } from "#lib/session/load";
import { withVerificationId } from "#lib/session/verifications";
import { beginSso, finishSso } from "#lib/sign-in/sso/trip";
import { startIdentityProvider, visitProvider } from "../support/identity-provider.ts";
import { useWorld } from "../support/world.ts";

const provider = await startIdentityProvider();
provider.register("http://localhost:3000");
const world = useWorld(provider.env);
afterAll(provider.close);

test.each([
  ["a fresh sign-on pays once", {}, [null, "step-up"]],
  ["an old one pays nothing", { secondsAgo: 3600 }, ["step-up", "step-up"]],
  ["another person's pays nothing", { user: provider.person().sub }, ["step-up", "step-up"]],
])("for a grave action of a reader with only single sign-on, %s", async (_name, login, expected) => {
  const [browser, { sub: user }] = [world.browser(), provider.person()];
  await finishSso(browser, await visitProvider(await beginSso(browser), { user }));
  const { verificationId } = await beginStepUp(browser, { action: "delete-account", forTab: true });
  const url = await beginSso(withVerificationId(browser, verificationId), "/account/delete", {
    afresh: true,
  });
  await finishSso(browser, await visitProvider(url, { user, ...login }));

  const spend = async (action) => authorise(browser, await currentVisit(browser), action);
  expect(await spend("change-email")).toBe("step-up");
  expect([await spend("delete-account"), await spend("delete-account")]).toEqual(expected);
});
