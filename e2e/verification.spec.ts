import { expect, test } from "./support/fixtures.ts";
import {
  alert,
  expectAccessible,
  expectVerified,
  follow,
  giveCode,
  givePassword,
  heading,
  main,
  passVerification,
  press,
  reachVerification,
  sessionOf,
} from "./support/steps.ts";

const sessionCookie = async (page) =>
  (await page.context().cookies()).find(({ name }) => name.endsWith("session"));

test("basic: a right code makes the session full under a new token and leads on", async ({ page, site }) => {
  const account = await site.account();
  await page.goto("/dashboard?edition=late");
  await expect(heading(page)).toHaveText("Sign in");
  await expectAccessible(page, "sign-in");
  await givePassword(page, { ...account, email: ` ${account.email.toUpperCase()} ` });

  const field = page.getByLabel("Enter the 6-digit code from your authenticator app");
  await expect(field).toBeFocused();
  await expect(field).toHaveAttribute("autocomplete", "one-time-code");
  await expect(field).not.toHaveAttribute("maxlength");
  const timer = page.getByRole("timer");
  await expect(timer).toHaveText(/^Code expires in \d+s$/);
  await expect(timer).not.toHaveText(await timer.innerText());
  for (const name of ["Use backup code", "Try a different method", "I can't access my authenticator"]) {
    await expect(page.getByRole("link", { name })).toBeVisible();
  }
  await expectAccessible(page, "verify");
  expect(await sessionOf(page)).toMatchObject({ state: "partial" });
  const partial = await sessionCookie(page);

  await giveCode(page, site.code(account).replace(/^\d{3}/, "$& "));
  await expectVerified(page);
  await page.waitForURL("/dashboard?edition=late");
  await expect(main(page)).toContainText("Authenticator app");
  await expectAccessible(page, "dashboard");
  expect(await sessionOf(page)).toMatchObject({ state: "full", mfaLevel: "strong", factorFallback: false });
  expect((await site.events(account)).at(-1)).toMatchObject({ outcome: "SUCCESS", factorType: "TOTP" });

  await page.context().addCookies([partial]);
  expect(await sessionOf(page)).toEqual({ state: "anonymous" });
});

test("invalid-code: a wrong code counts, a malformed one does not, a used one says so", async ({
  page,
  site,
  otherBrowser,
}) => {
  const account = await site.account();
  await reachVerification(page, account);
  await giveCode(page, "12345");
  await expect(alert(page)).toContainText("A code has 6 digits");
  for (let failure = 0; failure < 3; failure++) await giveCode(page, site.wrongCode(account));
  await expect(alert(page)).toContainText("Invalid code. Please try again.");
  await expect(alert(page)).toContainText("2 attempts left");
  await expect(page.locator("input[name=code]")).toBeFocused();
  await expectAccessible(page, "invalid-code");

  const code = site.code(account);
  await giveCode(page, code);
  await expectVerified(page);
  const second = await otherBrowser();
  await reachVerification(second, account);
  await giveCode(second, code);
  await expect(alert(second)).toContainText("already used");
  await expect(alert(second)).toContainText("4 attempts left");
});

test("expired-code and time-sync: a drifted code leads to a check of the clock", async ({ page, site }) => {
  const account = await site.account();
  await page.clock.setSystemTime(site.now() - 120_000);
  await reachVerification(page, account);
  await giveCode(page, site.code(account, -120));
  await expect(alert(page)).toContainText("Code expired. Request or generate a new code.");
  await expectAccessible(page, "expired-code");
  expect((await site.events(account)).at(-1).details.driftSeconds).toBeLessThanOrEqual(-120);

  await follow(page, "Sync Time");
  await expect(main(page).getByRole("status")).toHaveText(/This device's clock is 1[12]\d seconds behind/);
  for (const system of ["iOS", "Android", "Windows", "macOS"]) await expect(main(page)).toContainText(system);
  await expectAccessible(page, "time-sync");
});

test("retry-success: a right code after failures resets the count", async ({ page, site }) => {
  const account = await site.account();
  await reachVerification(page, account);
  await giveCode(page, site.wrongCode(account));
  await giveCode(page, site.code(account));
  await expectVerified(page);
  await expectAccessible(page, "verified");
  await page.goto("/dashboard");
  await press(page, "Sign out");
  await expect(main(page)).toContainText("You have signed out.");

  await reachVerification(page, account);
  await giveCode(page, site.wrongCode(account));
  await expect(alert(page)).toContainText("4 attempts left");
});

test("lockout: the wait is counted down, and then the form comes back", async ({ page, site }) => {
  const account = await site.account();
  await page.clock.install();
  await reachVerification(page, account);
  for (let failure = 0; failure < 5; failure++) await giveCode(page, site.wrongCode(account));
  await expect(alert(page)).toContainText("Too many failed attempts.");
  await expect(page.getByRole("timer")).toHaveText(/^(5:00|4:\d\d)$/);
  await expect(heading(page)).toBeFocused();
  await expectAccessible(page, "lockout");
  expect(await site.outcomes(account)).toContain("LOCKOUT");
  await site.mailTo(account, /locked/);

  await site.advance(300);
  await page.clock.fastForward(301_000);
  await giveCode(page, site.code(account));
  await expectVerified(page);
});

test("a lockout that outlasts the partial session leads back to sign-in, with the reason", async ({
  page,
  site,
}) => {
  const account = await site.account();
  await reachVerification(page, account);
  await site.advance(400);
  for (let failure = 0; failure < 5; failure++) await giveCode(page, site.wrongCode(account));
  await site.advance(301);
  await page.reload();
  await expect(alert(page)).toContainText("expired while verification was locked");
});

test("recovery-code: each works once, is known by its shape, and the last two bring a warning", async ({
  page,
  site,
}) => {
  const account = await site.account();
  const [first, ...rest] = account.recoveryCodes;
  await reachVerification(page, account);
  await giveCode(page, first.toLowerCase().replaceAll("-", " "));
  await expectVerified(page);
  expect((await site.events(account)).at(-1)).toMatchObject({
    factorType: "RECOVERY_CODE",
    factorFallback: true,
  });
  await site.mailTo(account, /backup code was used/);
  await follow(page, "Continue");
  await page.waitForURL("/dashboard");

  for (const code of rest.slice(0, 6)) {
    await page.request.post("/api/auth/sign-in", { data: account });
    await page.request.post("/api/mfa/verify", { data: { factorType: "RECOVERY_CODE", code } });
  }
  await page.context().clearCookies();
  await page.clock.install();
  await reachVerification(page, account);
  await follow(page, "Use backup code");
  await expectAccessible(page, "recovery-code");
  await giveCode(page, first);
  await expect(alert(page)).toContainText("already used");
  await giveCode(page, rest[6]);
  await expect(alert(page)).toContainText("You have 2 backup codes left.");
  await expect(page.getByRole("link", { name: "Get new backup codes" })).toBeVisible();
  await page.clock.runFor(10_000);
  await expectAccessible(page, "recovery-low");
  await expectVerified(page);
});

test("stale-session: back to sign-in with the reason, the destination kept", async ({ page, site }) => {
  const account = await site.account();
  await reachVerification(page, account, "/dashboard?kept=1");
  await site.advance(601);
  await giveCode(page, site.code(account));
  await expect(alert(page)).toContainText("expired before it was verified");
  await expectAccessible(page, "stale-session");
  await givePassword(page, account);
  await passVerification(page, site, account);
  await expect(page).toHaveURL("/dashboard?kept=1");
});

test("cancel: the partial session ends", async ({ page, site }) => {
  await reachVerification(page, await site.account());
  await press(page, "Cancel");
  await expect(alert(page)).toHaveText("MFA required to continue.");
  await expectAccessible(page);
  expect(await sessionOf(page)).toEqual({ state: "anonymous" });
});

test("without JavaScript, every step of a typed code works", async ({ site, otherBrowser }) => {
  const account = await site.account();
  const page = await otherBrowser({ javaScriptEnabled: false });
  await page.goto("/dashboard?plain=1");
  await givePassword(page, { ...account, password: "not the password" });
  await expect(alert(page)).toContainText("do not match");
  await expect(page.getByLabel("E-mail address")).toHaveValue(account.email);
  await givePassword(page, account);
  await giveCode(page, site.wrongCode(account));
  await expect(alert(page)).toContainText("4 attempts left");
  await page.reload();
  await expect(alert(page)).toContainText("4 attempts left");
  await giveCode(page, site.code(account));
  await expectVerified(page);
  await page.waitForURL("/dashboard?plain=1");
});

test("the language switcher changes pages and mail, and keeps the place", async ({ page, site }) => {
  const account = await site.account();
  await page.emulateMedia({ colorScheme: "dark" });
  await reachVerification(page, account);
  await press(page, "Tiếng Việt");
  await expect(page.locator("html")).toHaveAttribute("lang", "vi");
  await page.getByLabel("Nhập mã 6 chữ số từ ứng dụng xác thực").fill(site.code(account));
  await expectAccessible(page, "verify-vi-dark");
  await press(page, "Xác minh");
  await expect(heading(page)).toHaveText("Xác minh thành công.");
  await site.mailTo(account, /thiết bị mới/);
});
