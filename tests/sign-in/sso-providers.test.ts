// What Google, Entra ID and Cognito do differently from the standard's plainest reading.
import { afterAll, beforeEach, expect, test } from "vitest";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { verify } from "#lib/mfa/pipeline/verify";
import { lacks } from "#lib/mfa/step-up/access";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { loadConfig } from "#lib/platform/config";
import { currentVisit } from "#lib/session/load";
import { discover } from "#lib/sign-in/sso/discovery";
import { beginSso, finishSso } from "#lib/sign-in/sso/trip";
import { startIdentityProvider, visitProvider } from "../support/identity-provider.ts";
import { useWorld } from "../support/world.ts";

const SITE = "http://localhost:3000";
const BOTH = ["client_secret_basic", "client_secret_post"];
const provider = await startIdentityProvider();
const world = useWorld(provider.env);
beforeEach(() => void Object.assign(provider, { undoesNoEscapes: false, tokenRefusal: null }));
afterAll(provider.close);

function browserWith(settings) {
  const browser = world.browser();
  return { ...browser, config: loadConfig({ ...provider.env, ...settings }) };
}

const signOn = async (browser, { sub } = provider.person()) =>
  finishSso(browser, await visitProvider(await beginSso(browser), { user: sub }));

test.each([
  ["of letters, dashes and dots", "GOCSPX-a_b.c~d", ["client_secret_basic"]],
  ["with signs that must be escaped", "a+b/c=", BOTH],
])("a secret %s reaches a provider that undoes no escapes", async (_, secret, listed) => {
  provider.register(SITE, { secret, listed });
  provider.undoesNoEscapes = true;
  expect(await signOn(browserWith({ OIDC_CLIENT_SECRET: secret }))).toBe("/dashboard");
});

test.each([[["client_secret_basic"]], [BOTH]])(
  "a wrong secret is logged as invalid_client (%j)",
  async (listed) => {
    provider.register(SITE, { listed });
    expect(await signOn(browserWith({ OIDC_CLIENT_SECRET: "wrong" }))).toContain("problem=unavailable");
    expect(JSON.parse(world.logs.at(-1))).toMatchObject({ providerError: "invalid_client" });
  },
);

test.each([
  ["Auth0", 401, "access_denied"],
  ["Keycloak", 400, "unauthorized_client"],
])("so is one that %s refuses in its own words", async (_, ...refusal) => {
  provider.register(SITE);
  provider.tokenRefusal = refusal;
  expect(await signOn(world.browser())).toContain("problem=unavailable");
  expect(JSON.parse(world.logs.at(-1))).toMatchObject({ providerError: "invalid_client" });
});

test.each([
  [{ email_verified: "true" }, "/dashboard"],
  [{ email_verified: undefined, xms_edov: true }, "/dashboard"],
  [{ email_verified: undefined, xms_edov: "1" }, "/dashboard"],
  [{ email_verified: undefined, xms_edov: "0" }, "problem=unverified"],
  [{ email_verified: undefined, xms_edov: false }, "problem=unverified"],
  [{ email_verified: false, xms_edov: true }, "problem=unverified"],
  [{ email_verified: undefined }, "problem=unvouched"],
])("the claims %j lead to %s", async (claims, landing) => {
  provider.register(SITE, { claimsInIdToken: true });
  expect(await signOn(world.browser(), provider.person(claims))).toContain(landing);
});

test.each([
  ["/tenant", "/tenant/"],
  ["/tenant/", "/tenant"],
  ["", "//"],
])("an issuer that ends in %j is found when set with %j", async (real, set) => {
  provider.register(SITE, { issuer: provider.url + real });
  const { config } = browserWith({ OIDC_ISSUER: provider.url + set });
  const found = await discover(config, config.ssoProviders[0]);
  expect(found.serverMetadata().issuer).toBe(provider.url + real);
});

test("an issuer of another name is refused, and logged as that", async () => {
  provider.register(SITE, { issuer: `${provider.url}/tenant` });
  expect(await beginSso(world.browser())).toContain("problem=unavailable");
  expect(JSON.parse(world.logs.at(-1))).toMatchObject({ providerError: "issuer_mismatch" });
});

test("a sign-on with no auth_time is no fresh proof, and its reader steps up with a mailed code", async () => {
  provider.register(SITE, { dated: false });
  const [browser, person] = [world.browser(), provider.person()];
  await signOn(browser, person);
  expect(await beginStepUp(browser, { action: "change-factors" })).toMatchObject({ factorTypes: ["EMAIL"] });
  await challenge(browser, "EMAIL");
  const { to, text } = world.sent.mail.at(-1);
  expect(to).toBe(person.email);
  await verify(browser, { factorType: "EMAIL", answer: text.match(/^\d{6}$/m)[0] });
  expect(lacks(browser, await currentVisit(browser), "change-factors")).toBeNull();
});
