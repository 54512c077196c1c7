import { unlock } from "#lib/admin/manage";
import { BY_COMMAND } from "#lib/model/event";
import { MESSAGES } from "#lib/i18n/translator";
import { expect, test } from "./support/fixtures.ts";
import {
  alert,
  expectAccessible,
  expectVerified,
  follow,
  giveCode,
  givePassword,
  hydrated,
  main,
  press,
  reachVerification,
} from "./support/steps.ts";

for (const javaScriptEnabled of [true, false]) {
  test(`a browser that kept no cookie is told so (JavaScript: ${javaScriptEnabled})`, async ({
    site,
    otherBrowser,
  }) => {
    const account = await site.account();
    const page = await otherBrowser({ javaScriptEnabled });
    // The page's script fetches a passkey challenge, which sets a cookie.
    const challenged = javaScriptEnabled && page.waitForResponse("**/passkey/options");
    await page.goto("/sign-in");
    await challenged;
    await page.context().clearCookies();
    await givePassword(page, account);
    await expect(alert(page)).toHaveText(MESSAGES.en.site.cookiesBlocked);
    await expect(page.getByLabel("E-mail address")).toHaveValue(account.email);
    expect(await site.outcomes(account)).not.toContain("MFA_REQUIRED");

    await givePassword(page, account);
    await page.waitForURL("**/verify-mfa");
  });
}

test("a lock goes by elapsed time, and ends when an admin lifts it", async ({ page, site }) => {
  const account = await site.account();
  await page.clock.install();
  await reachVerification(page, account);
  await expect(main(page)).toContainText(`Signing in as ${account.email}`);
  await expect(page.locator("input[name=code]")).toHaveAccessibleDescription("");
  await expectAccessible(page, "verify-names-account");
  for (let failure = 0; failure < 5; failure++) await giveCode(page, site.wrongCode(account));
  await expect(page.getByRole("timer")).toBeVisible();
  await page.clock.setSystemTime(Date.now() - 3_600_000);
  await page.clock.runFor(2000);
  await expect(page.getByRole("timer")).toHaveText(/^4:\d\d$/);

  const stored = await site.services.db.account.findUnique({ where: { id: account.id } });
  await unlock({ ...site.services, visitor: { ip: "", userAgent: "", locale: "en" } }, stored, BY_COMMAND);
  await giveCode(page, await site.freshCode(account));
  await expectVerified(page);
});

test("Remember this device is kept across methods, but not for the next sign-in", async ({ page, site }) => {
  const account = await site.account({ also: [{ type: "EMAIL" }] });
  const remember = page.getByLabel("Remember this device");
  await reachVerification(page, account);
  await hydrated(page);
  await remember.check();
  await follow(page, "Try a different method");
  await follow(page, "E-mail code");
  await press(page, "Send code");
  await expect(remember).toBeChecked();
  await follow(page, "Try a different method");
  await follow(page, "Authenticator app");
  await expect(remember).toBeChecked();

  await press(page, "Cancel");
  await givePassword(page, account);
  await expect(remember).not.toBeChecked();
});
