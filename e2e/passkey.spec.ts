import { systemContext } from "#lib/model/context";
import { latestTeasers } from "#lib/paper/read";
import { expect, test } from "./support/fixtures.ts";
import { openSecurity, plugInKey, section } from "./support/security.ts";
import {
  alert,
  expectAccessible,
  expectVerified,
  givePassword,
  heading,
  hydrated,
  passVerification,
  post,
  press,
  sessionOf,
  movingOn,
} from "./support/steps.ts";

const PHONE = {
  transport: "internal",
  hasResidentKey: true,
  hasUserVerification: true,
  isUserVerified: true,
  defaultBackupEligibility: true,
  defaultBackupState: true,
};

/** A virtual authenticator answers autofill at once, which would leave nothing for the button to do. */
const withoutAutofill = (page) =>
  page.addInitScript(() => (PublicKeyCredential.isConditionalMediationAvailable = async () => false));

const openAndPress = (page) => async (url, button) => {
  await page.goto(url);
  await hydrated(page);
  await press(page, button);
};

/** Refuses, as Safari did before iOS 17.4, a ceremony that does not start within a press. Returns an `openAndPress`. */
async function demandGesture(page) {
  let allowed;
  await page.exposeFunction("noteCeremony", (isInPress) => (allowed = isInPress));
  await page.addInitScript(() => {
    for (const name of ["get", "create"]) {
      const start = navigator.credentials[name].bind(navigator.credentials);
      navigator.credentials[name] = async (options) => {
        const isInPress = window.event?.type === "click";
        await window.noteCeremony(isInPress);
        if (!isInPress) throw new DOMException("", "NotAllowedError");
        return start(options);
      };
    }
  });
  async function pressOnce(button) {
    allowed = undefined;
    await press(page, button);
    await expect.poll(() => allowed).toBeDefined();
    return allowed;
  }
  return async (url, button) => {
    const fetchedAhead = page.waitForResponse((response) => response.request().method() === "POST");
    await page.goto(url);
    await fetchedAhead;
    // The first press may come while that answer is still being read.
    expect((await pressOnce(button)) || (await pressOnce(button)), `${url}: within the press`).toBe(true);
  };
}

async function readerWithPasskey(page, site, pressAt = openAndPress(page)) {
  const account = await site.account();
  const key = await plugInKey(page, PHONE);
  await openSecurity(page, site, account);
  await pressAt("/account/security/add/webauthn", "Add this key");
  await expect(section(page, "Your methods")).toContainText("Signs in alone. Synced across your devices.");
  return { account, key };
}

const signOut = (page) => post(page, "/api/auth/sign-out");

test("passkey: autofill leads from the paywall to the article, and a removed key is signalled", async ({
  page,
  site,
}) => {
  const { account, key } = await readerWithPasskey(page, site);
  await expectAccessible(page, "security-passkey");
  await signOut(page);
  const { slug, headline } = (await latestTeasers(systemContext(site.services, "job"))).find(
    ({ subscribersOnly }) => subscribersOnly,
  );
  await page.goto(`/articles/${slug}`, { waitUntil: "commit" });
  await movingOn(page, expect(heading(page)).toHaveText(headline));
  expect(await sessionOf(page)).toMatchObject({
    userId: account.id,
    mfaLevel: "strong",
    factorTypes: ["WEBAUTHN"],
  });

  await page.goto("/account/security");
  await press(page, "Remove Security key");
  await press(page, "Yes, remove it");
  await page.waitForURL("**/verify-mfa*");
  await hydrated(page);
  await press(page, "Use security key");
  await movingOn(page, expect(section(page, "Your methods")).toBeVisible());
  await expect(section(page, "Your methods")).not.toContainText("Security key");
  await expect.poll(key.credential).toBeUndefined();
});

test("passkey: the button signs in, but not unverified, under another handle, twice, or once unknown", async ({
  page,
  site,
}) => {
  await withoutAutofill(page);
  const { account, key } = await readerWithPasskey(page, site);
  const original = { ...(await key.credential()), rpId: "localhost" };
  await signOut(page);
  await page.goto("/sign-in");
  await hydrated(page);
  await expectAccessible(page, "sign-in-passkey");

  await key.misbehave({ isBadUV: true });
  await press(page, "Use a passkey");
  await expect(alert(page)).toContainText("did not ask for a PIN");
  await expectAccessible(page, "passkey-unverified");
  await key.misbehave({});

  const other = await site.account();
  await key.hold({ ...original, userHandle: btoa(other.id) });
  await press(page, "Use a passkey");
  await expect(alert(page)).toContainText("That passkey was not accepted.");
  expect(await sessionOf(page)).toEqual({ state: "anonymous" });

  await key.hold({ ...original, credentialId: btoa("a key that was removed") });
  await press(page, "Use a passkey");
  await expect(alert(page)).toContainText("no longer belongs to an account");
  await expect.poll(key.credential).toBeUndefined();

  await key.hold(original);
  const sent = page.waitForRequest((request) => Boolean(request.postData()?.includes("signature")));
  await press(page, "Use a passkey");
  await page.waitForURL("**/dashboard");
  expect(await sessionOf(page)).toMatchObject({ userId: account.id, mfaLevel: "strong" });

  await signOut(page);
  const credential = JSON.parse(/^\{"id".*"signature".*$/m.exec((await sent).postData())[0]);
  const replay = await post(page, "/api/auth/passkey", { credential });
  expect([replay.status(), (await replay.json()).outcome]).toEqual([401, "REPLAYED_CODE"]);
  expect(await sessionOf(page)).toEqual({ state: "anonymous" });

  const { options } = await (await post(page, "/api/auth/passkey/options")).json();
  const fresh = await page.evaluate(async (json) => {
    const publicKey = PublicKeyCredential.parseRequestOptionsFromJSON(json);
    return (await navigator.credentials.get({ publicKey })).toJSON();
  }, options);
  const answer = await post(page, "/api/auth/passkey", { credential: fresh, returnTo: "/account/data" });
  expect(await answer.json()).toMatchObject({
    outcome: "SUCCESS",
    mfaLevel: "strong",
    redirectTo: "/account/data",
  });
});

test("set-up, passkey and second step each start their ceremony within the press", async ({ page, site }) => {
  await withoutAutofill(page);
  const pressAt = await demandGesture(page);
  const { account } = await readerWithPasskey(page, site, pressAt);
  await signOut(page);
  await pressAt("/sign-in", "Use a passkey");
  await page.waitForURL("**/dashboard");

  await signOut(page);
  await post(page, "/api/auth/sign-in", { email: account.email, password: account.password });
  const version = async () =>
    (await site.services.db.account.findUnique({ where: { id: account.id } })).version;
  const before = await version();
  await page.request.get("/verify-mfa");
  expect(await version(), "a GET opens no ceremony").toBe(before);
  await pressAt("/verify-mfa", "Use security key");
  await expectVerified(page);
});

test("a passkey takes the account's new address", async ({ page, site }) => {
  const { key } = await readerWithPasskey(page, site);
  const moved = { email: "moved-passkey@example.com" };
  await page.goto("/account/email");
  await page.getByLabel("New e-mail address").fill(moved.email);
  await press(page, "Send the link");
  await page.waitForURL("**/verify-mfa*");
  await hydrated(page);
  await press(page, "Use security key");
  await page.waitForURL("**/account/email?done=sent");
  await page.goto((await site.mailTo(moved, /Confirm your new address/)).text.match(/^http\S+/m)[0]);
  await press(page, "Use this address");
  await expect.poll(async () => (await key.credential()).userName).toBe(moved.email);
});

test("password managers find where to change a password and manage passkeys", async ({ page, site }) => {
  const account = await site.account();
  const endpoints = await (await page.request.get("/.well-known/passkey-endpoints")).json();
  expect(endpoints.manage).toBe(`${site.url}/account/security`);
  await page.goto("/.well-known/change-password");
  await givePassword(page, account);
  await passVerification(page, site, account);
  await expect(page).toHaveURL("/account/security/password");
  await page.goto(endpoints.enroll);
  await expect(heading(page)).toHaveText("Add a security key");
});
