import { once } from "node:events";
import { connect } from "node:net";
import { MESSAGES } from "#lib/i18n/translator";
import { expect, test } from "./support/fixtures.ts";
import {
  alert,
  expectAccessible,
  follow,
  givePassword,
  hydrated,
  main,
  post,
  press,
  reachVerification,
  signInFully,
} from "./support/steps.ts";

// With no mail service, mail lands in the outbox. Demo accounts exist only in the embedded database.
test.use({ settings: { SMTP_URL: "", DATABASE_URL: "" }, timezoneId: "Asia/Tokyo" });

const { bridge, budget } = MESSAGES.en.samples;
const nav = (page) => page.getByRole("navigation", { name: "Main" });

test("a reader sees what they sign in for, in their own time, and comes back to it", async ({
  page,
  site,
}) => {
  const account = await site.account({ withTotp: false });
  await page.goto("/");
  await follow(page, budget.headline);
  await expect(main(page)).toContainText(budget.headline);
  await page.getByLabel("Password", { exact: true }).fill("seen by eye");
  await hydrated(page);
  await press(page, "Show password");
  await expect(page.getByLabel("Password", { exact: true })).toHaveAttribute("type", "text");
  await expectAccessible(page, "sign-in-for-article");

  await page.goto("/");
  await follow(page, bridge.headline);
  await expect(main(page).locator("time").first()).toContainText("GMT+9");
  const article = page.url();
  await follow(nav(page), "Subscribe");
  await follow(nav(page), "Sign in");
  await givePassword(page, account);
  await page.waitForURL(article);
});

test("signing in afresh from the code prompt keeps the destination", async ({ page, site }) => {
  await reachVerification(page, await site.account(), "/dashboard?edition=late");
  await follow(nav(page), "Sign in");
  await expect(page).toHaveURL(/returnTo=%2Fdashboard%3Fedition%3Dlate/);
});

test("an international address is carried to the reset form, and its mail shown as HTML", async ({
  page,
  site,
}) => {
  await site.account({ email: "mai@xn--bcher-kva.example" });
  await page.goto("/sign-in");
  await hydrated(page);
  await page.getByLabel("E-mail address").fill("Mai@bücher.example");
  await follow(page, "Forgot your password?");
  await expect(page.getByLabel("E-mail address")).toHaveValue(/^Mai@(bücher|xn--bcher-kva)\.example$/);
  await main(page).getByRole("button").click();
  await expect(main(page).getByRole("status")).toContainText("mai@bücher.example");
  await page.getByLabel("E-mail address").fill("mai..tran@example.test");
  await main(page).getByRole("button").click();
  await expect(alert(page)).toHaveText(MESSAGES.en.links.badEmail);

  const mail = page.getByRole("article").filter({ hasText: "Reset your password" });
  await expect(async () => {
    await page.goto("/test/outbox");
    await mail.getByText("HTML version").first().click({ timeout: 500 });
  }).toPass();
  await expect(mail.frameLocator("iframe").first().locator("body")).toContainText(
    `${site.url}/reset-password`,
  );
  await expectAccessible(page, "outbox");
});

test("local mode's front page leads to the simulator and to passwords to copy", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto("/");
  await expect(main(page).getByRole("link", { name: /simulator/ })).toHaveAttribute(
    "href",
    "/test/verify-mfa",
  );
  await expectAccessible(page, "front-page-local");
  await follow(page, "Demo accounts");
  await page.getByRole("button", { name: "Copy password" }).first().click();
  await expect(main(page)).toContainText("Copied.");
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  await expect(main(page).getByText(copied, { exact: true })).toBeVisible();
  await expectAccessible(page, "demo-accounts");
});

test("an admin on a phone finds the locked accounts of a domain, and unlocks only those", async ({
  page,
  site,
  otherBrowser,
}) => {
  const locked = await site.account({ email: "locked@harbour.example" });
  await site.account({ email: "open@harbour.example" });
  const guesser = await otherBrowser();
  await post(guesser, "/api/auth/sign-in", { email: locked.email, password: locked.password });
  for (let failure = 0; failure < 5; failure++)
    await post(guesser, "/api/mfa/verify", { factorType: "TOTP", code: site.wrongCode(locked) });

  await page.setViewportSize({ width: 375, height: 667 });
  await signInFully(page, site, await site.account({ role: "admin" }));
  await page.goto("/admin/accounts?q=harbour.example");
  await press(page, "I understand, continue");
  await expect(main(page).locator("tbody tr")).toHaveCount(2);
  expect((await nav(page).boundingBox()).height).toBeLessThan(60);
  await page.getByLabel("State").selectOption("Locked");
  await press(page, "Search");
  await expect(main(page).locator("tbody tr")).toHaveCount(1);
  await expectAccessible(page, "locked-accounts");

  await follow(page, locked.email);
  await expect(main(page)).toContainText("Verification is locked");
  await press(page, "Unlock");
  await expect(main(page)).toContainText("The account is unlocked.");
  await expect(page.getByRole("button", { name: "Unlock" })).toHaveCount(0);
  await expectAccessible(page, "unlocked-account");

  await page.goto("/newsroom");
  await expect(main(page).locator(".badge.good + time").first()).toContainText("GMT+9");
  await expectAccessible(page, "newsroom-times");
});

test("local mode behind a proxy shows no demo password and no message", async ({ site }) => {
  const own = `Host: localhost:${site.env.PORT}`;
  async function ask(path, version, ...headers) {
    const socket = connect(Number(site.env.PORT), "127.0.0.1");
    await once(socket, "connect");
    socket.write([`GET ${path} HTTP/${version}`, ...headers, "Connection: close", "", ""].join("\r\n"));
    return (await socket.setEncoding("utf8").toArray()).join("");
  }

  expect(await ask("/test/accounts", "1.1", own)).toContain("reader@demo.example");
  for (const asProxiesSend of [
    ["1.0", own],
    ["1.1", "Host: news.example.com"],
    ["1.1", own, "X-Forwarded-For: 127.0.0.1"],
    ["1.1", own, "X-Forwarded-Proto: https", "X-Presspass-Direct: 1"],
    ["1.1", own, "Forwarded: for=192.0.2.1", "X-Presspass-Own-Request: 1", "X-Presspass-Direct: 1"],
    ["1.1", own, "Via: 1.1 proxy"],
  ]) {
    for (const path of ["/test/accounts", "/test/outbox"]) {
      const answer = await ask(path, ...asProxiesSend);
      expect(answer, asProxiesSend.join(", ")).toMatch(/^HTTP\/1.1 404/);
      expect(answer).not.toContain("@demo.example");
    }
  }
  expect(await ask("/api/metrics", "1.1", own)).toMatch(/^HTTP\/1.1 404/);
});
