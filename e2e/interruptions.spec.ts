import { expect, test } from "./support/fixtures.ts";
import {
  alert,
  expectAccessible,
  expectVerified,
  giveCode,
  heading,
  hydrated,
  main,
  passVerification,
  press,
  reachVerification,
  sessionOf,
} from "./support/steps.ts";

test("network-error: the input is kept and a retry offered", async ({ page, site }) => {
  const account = await site.account();
  await reachVerification(page, account);
  await hydrated(page);
  const code = site.code(account);
  await page.route("**/verify-mfa", (route) => route.abort(), { times: 1 });
  await page.locator("input[name=code]").fill(code);
  await press(page, "Verify");
  await expect(alert(page)).toContainText("We could not reach the site");
  await expect(page.locator("input[name=code]")).toHaveValue(code);
  await expectAccessible(page, "network-error");
  await press(page, "Try again");
  await expectVerified(page);
});

test("network-error: a right code whose answer is lost is not lost with it", async ({ page, site }) => {
  const account = await site.account();
  await reachVerification(page, account);
  await hydrated(page);
  const loseAnswer = async (route) => {
    const request = route.request();
    const headers = await request.allHeaders();
    await fetch(request.url(), { method: "POST", headers, body: request.postDataBuffer() });
    await route.abort();
  };
  await page.route("**/verify-mfa", loseAnswer, { times: 1 });
  await page.locator("input[name=code]").fill(site.code(account));
  await press(page, "Verify");
  await expect(alert(page)).toContainText("We could not reach the site");
  expect(await site.outcomes(account)).toContain("SUCCESS");
  expect(await sessionOf(page)).toEqual({ state: "anonymous" });

  await press(page, "Try again");
  await expectVerified(page);
  expect(await sessionOf(page)).toMatchObject({ state: "full" });
});

test("Back to the success page does not bounce forward", async ({ page, site }) => {
  const account = await site.account();
  await reachVerification(page, account);
  await page.goto("/verify-mfa?method=TOTP");
  await giveCode(page, site.code(account));
  await expect(main(page)).toContainText("You will continue automatically");
  await page.waitForURL("/dashboard");
  await page.goBack();
  await expectVerified(page);
  await expect(main(page)).not.toContainText("You will continue automatically");
});

test("a tab left open across a deploy offers a reload", async ({ page, site }) => {
  const account = await site.account();
  await reachVerification(page, account);
  await hydrated(page);
  const asOldBuild = (route) =>
    route.continue({ headers: { ...route.request().headers(), "next-action": "0".repeat(42) } });
  await page.route("**/verify-mfa", asOldBuild, { times: 1 });
  await giveCode(page, site.code(account));
  await expect(alert(page)).toContainText("The site was updated");
  await press(page, "Reload the page");
  await expect(alert(page)).toHaveCount(0);
});

test("two tabs, Back and reload always lead somewhere sensible", async ({ page, site }) => {
  const account = await site.account();
  await reachVerification(page, account, "/dashboard?tab=1");
  const other = await page.context().newPage();
  await other.goto("/verify-mfa");
  await page.reload();
  await passVerification(page, site, account);

  await giveCode(other, site.wrongCode(account));
  await other.waitForURL("/dashboard?tab=1");
  await page.goBack();
  await expect(heading(page)).toHaveText("Dashboard");
  expect(await site.outcomes(account)).not.toContain("INVALID_CODE");
});
