import { expect, test } from "./support/fixtures.ts";
import {
  expectVerified,
  follow,
  giveCode,
  hydrated,
  main,
  press,
  reachVerification,
  signInFully,
} from "./support/steps.ts";

test("a reader's own pages spell an international address as the reader does", async ({ page, site }) => {
  await signInFully(page, site, await site.account({ email: "lan@xn--mnchen-3ya.example" }));
  for (const path of ["/dashboard", "/account/security", "/account/email", "/account/delete"]) {
    await page.goto(path);
    await expect(main(page)).toContainText("lan@münchen.example");
    await expect(main(page)).not.toContainText("xn--");
  }
});

test("a day is the reader's own, on either side of the date line", async ({ site, otherBrowser }) => {
  const account = await site.account();
  for (const timeZone of ["Pacific/Kiritimati", "Pacific/Pago_Pago"]) {
    const page = await otherBrowser({ timezoneId: timeZone });
    await signInFully(page, site, account);
    await page.goto("/account/security");
    const { createdAt } = await site.services.db.factor.findFirst({
      where: { accountId: account.id, type: "TOTP" },
    });
    const day = createdAt.toLocaleDateString("en", { dateStyle: "medium", timeZone });
    await expect(main(page)).toContainText(`Added ${day}`);
  }
});

test("Subscribe on an article leads through the mailed code and back to it", async ({ page, site }) => {
  const reader = { email: "comes.back@example.com" };
  await page.goto("/");
  await page.goto(await main(page).locator("a[href^='/articles/']").first().getAttribute("href"));
  const { pathname, searchParams } = new URL(page.url());
  await follow(page.getByRole("navigation", { name: "Main" }), "Subscribe");
  await page.getByLabel("E-mail address").fill(reader.email);
  await press(page, "E-mail me a code");
  const { subject } = await site.mailTo(reader, /is your sign-in code/);
  await page.locator("input[name=code]").fill(/\d{8}/.exec(subject)[0]);
  await press(page, "Verify");
  await expect(page).toHaveURL(searchParams.get("returnTo") ?? pathname);
});

test("a phone that keeps no cookie is told so, and does not use the pairing up", async ({
  page,
  site,
  otherBrowser,
}) => {
  await signInFully(page, site, await site.account());
  await page.goto("/account/security");
  await press(page, "Pair a phone");
  const phone = await otherBrowser({ javaScriptEnabled: false });
  await phone.goto(await page.getByRole("link", { name: "Open the pairing link" }).getAttribute("href"));
  await phone.context().clearCookies();
  await press(phone, "Pair this phone");
  await expect(main(phone)).toContainText("Cookies are blocked");
  await press(phone, "Pair this phone");
  await expect(phone).toHaveURL("/approve");
});

test("Remember this device, ticked before a look at the other methods, still counts", async ({
  page,
  site,
}) => {
  const account = await site.account();
  const remember = page.getByLabel("Remember this device");
  await reachVerification(page, account);
  await hydrated(page);
  await remember.check();
  await follow(page, "Try a different method");
  await follow(page, /^Back$/);
  await expect(remember).toBeChecked();
  await giveCode(page, site.wrongCode(account));
  await giveCode(page, await site.freshCode(account));
  await expectVerified(page);
  expect(await site.services.db.trustedDevice.count({ where: { accountId: account.id } })).toBe(1);
});
