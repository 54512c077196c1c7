import { decodeJwt, connectSite, errorAt } from "../tests/support/relying-party.ts";
import { expect, test } from "./support/fixtures.ts";
import { saveRecoveryCodes, section } from "./support/security.ts";
import {
  alert,
  expectAccessible,
  follow,
  giveCode,
  givePassword,
  heading,
  main,
  passVerification,
  press,
  sessionOf,
  signInFully,
} from "./support/steps.ts";

const UNMET = "unmet_authentication_requirements";

/** Waits until the browser is back at the other site, and returns that address. */
async function backAt(page, { url }) {
  await page.waitForURL(`${url}/**`);
  return page.url();
}

/** Sends the browser off with a request, and returns the claims that it comes back for. */
async function enter(page, other, params, onTheWay = () => {}) {
  const { href, redeem } = await other.ask(params);
  await page.goto(href);
  await onTheWay();
  return redeem(await backAt(page, other));
}

test("a reader signs in to another site with MFA, steps up for it, and signs out from it", async ({
  page,
  site,
}) => {
  const [account, other] = [await site.account(), await connectSite(site.services)];
  const first = await enter(page, other, {}, async () => {
    await expect(main(page)).toContainText(`${other.name} asks you to sign in`);
    await expectAccessible(page, "provider-sign-in");
    await givePassword(page, account);
    await passVerification(page, site, account);
  });
  const strong = { sub: account.id, acr: "urn:presspass:strong", amr: ["pwd", "otp", "mfa"] };
  expect(first.claims()).toMatchObject(strong);

  await page.goto((await other.ask({ prompt: "login" })).href);
  await expectAccessible(page, "provider-step-up");
  await giveCode(page, site.wrongCode(account));
  await expect(alert(page)).toContainText("4 attempts left");
  await press(page, "Cancel");
  expect(errorAt(await backAt(page, other))).toBe(UNMET);

  const second = await enter(page, other, { prompt: "login" }, () => passVerification(page, site, account));
  expect(second.claims().auth_time).toBeGreaterThan(first.claims().auth_time);
  const kept = await other.refresh(first);
  for (const secret of [kept.access_token, kept.refresh_token, other.clientSecret]) site.secrets.add(secret);

  await page.goto("/account/security");
  await expect(main(page)).toContainText(`Signed in to ${other.name}.`);
  await expectAccessible(page, "provider-sessions");

  await page.goto(other.signOutUrl({ id_token_hint: second.id_token, state: "bye" }));
  await expectAccessible(page, "provider-sign-out");
  await press(main(page), "Sign out");
  expect(await backAt(page, other)).toBe(`${other.url}/goodbye?state=bye`);
  expect(await sessionOf(page)).toEqual({ state: "anonymous" });
  await expect(other.refresh(kept)).rejects.toMatchObject({ error: "invalid_grant" });
  await expect.poll(() => other.logouts.map((token) => decodeJwt(token).sid)).toEqual([first.claims().sid]);
});

test("a reader who lacks the factor may decline, or sets it up and comes back", async ({ page, site }) => {
  const [account, other] = [await site.account({ withTotp: false }), await connectSite(site.services)];
  const strong = { acr_values: "urn:presspass:strong" };
  await page.goto((await other.ask(strong)).href);
  await givePassword(page, account);
  await expect(main(page)).toContainText(`${other.name} needs two-step verification`);
  await expectAccessible(page, "provider-set-up");
  await follow(page, `Go back to ${other.name} without it`);
  expect(errorAt(await backAt(page, other))).toBe(UNMET);

  const tokens = await enter(page, other, strong, async () => {
    await press(page, "Add an authenticator app");
    account.totpSecret = (await page.getByTestId("totp-key").innerText()).replaceAll(" ", "");
    await page.locator("input[name=code]").fill(site.code(account));
    await press(page, "Confirm");
    await saveRecoveryCodes(page, site);
  });
  expect(tokens.claims()).toMatchObject({ acr: strong.acr_values, amr: ["pwd", "otp", "mfa"] });
});

test("without JavaScript, the forms that end at the other site get there", async ({ otherBrowser, site }) => {
  const page = await otherBrowser({ javaScriptEnabled: false });
  const [account, other] = [await site.account({ withTotp: false }), await connectSite(site.services)];
  const tokens = await enter(page, other, {}, () => givePassword(page, account));
  expect(tokens.claims().sub).toBe(account.id);

  await page.goto((await other.ask({ prompt: "login" })).href);
  await press(page, "Cancel");
  expect(errorAt(await backAt(page, other))).toBe(UNMET);

  await page.goto(other.signOutUrl());
  await press(main(page), "Sign out");
  expect(await backAt(page, other)).toBe(`${other.url}/goodbye`);
});

test("refusals: not signing in, too low a role, an unknown address; a failed logout is sent again", async ({
  page,
  site,
}) => {
  const other = await connectSite(site.services);
  await page.goto((await other.ask()).href);
  await follow(page, "Go back without signing in");
  expect(errorAt(await backAt(page, other))).toBe("access_denied");
  await page.goto((await other.ask({ prompt: "none" })).href);
  expect(errorAt(await backAt(page, other))).toBe("login_required");

  const account = await site.account({ withTotp: false });
  const cms = await connectSite(site.services, { leastRole: "editor" });
  await page.goto((await cms.ask()).href);
  await givePassword(page, account);
  expect(errorAt(await backAt(page, cms))).toBe("access_denied");

  const answer = await page.goto((await other.ask({ redirect_uri: `${other.url}/elsewhere` })).href);
  expect(answer.status()).toBe(400);
  await expect(heading(page)).toHaveText("We cannot sign you in to that site");
  await expectAccessible(page, "provider-problem");

  await enter(page, other);
  other.faults.push(503);
  await site.services.db.session.deleteMany({ where: { accountId: account.id } });
  await expect.poll(() => other.logouts.length, { timeout: 20_000 }).toBe(1);
  expect(other.faults).toEqual([]);
});

test("a site's hints are followed, and a reader names themselves, lacks a subscription and changes account", async ({
  page,
  site,
}) => {
  const [reader, subscriber] = [
    await site.account({ withTotp: false }),
    await site.account({ withTotp: false }),
  ];
  await site.services.db.account.update({
    where: { id: subscriber.id },
    data: { entitlements: ["digital"] },
  });
  const archive = await connectSite(site.services, { entitlement: "digital" });
  await page.goto((await archive.ask({ prompt: "create", ui_locales: "vi", login_hint: reader.email })).href);
  await expect(page).toHaveURL(/\/sign-up\?/);
  await expect(page.locator("html")).toHaveAttribute("lang", "vi");
  await expect(page.locator("input[name=email]")).toHaveValue(reader.email);

  const params = { scope: "openid profile", state: "s".repeat(4000), ui_locales: "en" };
  const tokens = await enter(page, archive, params, async () => {
    await givePassword(page, reader);
    await expect(heading(page)).toHaveText("This needs a subscription");
    await expectAccessible(page, "provider-subscribe");
    await press(page, "Use another account");
    await givePassword(page, subscriber);
  });
  expect(tokens.claims()).toMatchObject({ sub: subscriber.id, entitlements: ["digital"] });

  await page.goto("/account/security");
  await follow(page, "Change name");
  await page.getByLabel("Name (optional)").fill("Trần <Mai>");
  await press(page, "Save");
  await expect(main(page)).toContainText("Your name is saved.");
  await expectAccessible(page, "provider-name");
  const chosen = await enter(
    page,
    archive,
    { scope: "openid profile", prompt: "select_account" },
    async () => {
      await expect(main(page)).toContainText(subscriber.email);
      await press(page, "Continue");
    },
  );
  expect(chosen.claims().name).toBe("Trần <Mai>");
});

for (const javaScriptEnabled of [true, false]) {
  test(`an app's own scheme is opened by a press, ${javaScriptEnabled ? "with" : "without"} JavaScript`, async ({
    otherBrowser,
    site,
  }) => {
    const page = await otherBrowser({ javaScriptEnabled });
    const app = await connectSite(site.services, {
      isPublic: true,
      redirectUris: ["com.example.paper:/back"],
    });
    const account = await site.account({ withTotp: false });
    const { href, redeem } = await app.ask();
    await page.goto(href);
    await givePassword(page, account);
    await expect(heading(page)).toHaveText(`Continue to ${app.name}?`);
    if (javaScriptEnabled) await expectAccessible(page, "provider-continue");
    // No app is installed, so the browser gets no further than asking for it.
    const opened = page.waitForRequest((request) => request.url().startsWith("com.example.paper:"));
    await main(page).getByRole("button", { name: "Continue" }).click({ noWaitAfter: true });
    expect((await redeem((await opened).url())).claims().sub).toBe(account.id);
  });
}

test("an admin connects a site behind a step-up, sees each secret once, edits the site and removes it", async ({
  page,
  site,
}) => {
  const admin = await site.account({ role: "admin" });
  await signInFully(page, site, admin);
  await page.goto("/admin/sites");
  await press(page, "I understand, continue");
  await follow(page, "Connect a site");
  await page.getByLabel("Name", { exact: true }).fill("Comments <b>");
  await page.getByLabel("Redirect URIs").fill("https://comments.example/*");
  await press(page, "Connect");
  await expect(alert(page)).toContainText("exact addresses");
  await expectAccessible(page, "provider-new");
  await page.getByLabel("Redirect URIs").fill("https://comments.example/back");
  await site.advance(301);
  await press(page, "Connect");
  await passVerification(page, site, admin);

  await expect(main(page)).toContainText("will not be shown again");
  await expectAccessible(page, "provider-secret");
  const [issuer, client_id, secret] = await main(page).locator("dd").allInnerTexts();
  const statusWith = async (client_secret) => {
    site.secrets.add(client_secret);
    const body = new URLSearchParams({ token: "any", client_id, client_secret });
    return (await fetch(`${issuer}/token/introspection`, { method: "POST", body })).status;
  };
  expect(await statusWith(secret)).toBe(200);
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await press(page, "Copy secret");
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(secret);

  await follow(main(page), "Sites");
  await expectAccessible(page, "provider-sites");
  await follow(page, "Comments <b>");
  await expect(main(page)).not.toContainText(secret);
  await page.getByLabel("Redirect URIs").fill("https://comments.example/signed-in");
  await page.getByLabel("Required entitlement").fill("digital");
  await page.getByLabel("does not use PKCE").check();
  await press(page, "Save");
  await expect(main(page)).toContainText("The settings are saved.");
  expect(await site.services.db.client.findUnique({ where: { id: client_id } })).toMatchObject({
    redirectUris: ["https://comments.example/signed-in"],
    entitlement: "digital",
    requiresPkce: true,
  });
  await page.getByText("Replace the secret").click();
  await expectAccessible(page, "provider-site");
  await press(page, "Make a new secret");
  const next = await section(page, "Secret").locator("dd").nth(2).innerText();
  expect([await statusWith(secret), await statusWith(next)]).toEqual([401, 200]);

  await page.getByText("Remove this site").click();
  await press(page, "Remove for good");
  await expect(main(page)).toContainText("The site is removed.");
  expect(await statusWith(next)).not.toBe(200);
  const changes = (await site.outcomes(admin)).filter((outcome) => outcome.startsWith("CLIENT_"));
  expect(changes).toEqual(["CLIENT_CREATED", "CLIENT_UPDATED", "CLIENT_SECRET_ROTATED", "CLIENT_REMOVED"]);
});
