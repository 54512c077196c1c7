import { randomUUID } from "node:crypto";
import { expect, test } from "./support/fixtures.ts";
import { linkIn, signUpLink } from "./support/mailed.ts";
import { saveRecoveryCodes, signInAgain, status } from "./support/security.ts";
import {
  alert,
  expectAccessible,
  follow,
  givePassword,
  heading,
  hydrated,
  main,
  passVerification,
  press,
  sessionOf,
  signInFully,
} from "./support/steps.ts";

async function askForLink(page, email) {
  await page.getByLabel("E-mail address").fill(email);
  await press(page, "Send me a link");
}

async function choosePassword(page, password, button) {
  await page.locator("input[name=password]").fill(password);
  await press(page, button);
}

test("a reader confirms a sign-up link, adds an authenticator and signs in with it", async ({
  page,
  site,
}) => {
  const reader = { email: `${randomUUID()}@example.com`, password: "otter lamp quay 🦦", totpSecret: "" };
  site.secrets.add(reader.password);
  const link = await signUpLink(site, reader, "/dashboard?edition=late");
  await page.request.get(link); // A mail scanner gets there first.
  await page.goto(link);
  await hydrated(page);
  await expect(page.getByLabel("E-mail address")).toHaveValue(reader.email);
  await choosePassword(page, "passwordpassword", "Create my account");
  await expect(alert(page)).toContainText("most common passwords");
  await press(page, "Show password");
  await expect(page.getByLabel("Password")).toHaveAttribute("type", "text");
  await expectAccessible(page, "sign-up-confirm");
  await choosePassword(page, reader.password, "Create my account");
  await expect(heading(page)).toHaveText("Your account is ready");
  await expectAccessible(page, "sign-up-welcome");
  await expect(page.getByRole("link", { name: "Not now" })).toHaveAttribute(
    "href",
    "/dashboard?edition=late",
  );

  await follow(page, "Set up two-step verification");
  await press(page, "Add an authenticator app");
  reader.totpSecret = (await page.getByTestId("totp-key").innerText()).replace(/\s/g, "");
  site.secrets.add(reader.totpSecret);
  await page.locator("input[name=code]").fill(site.code(reader));
  await press(page, "Confirm");
  await saveRecoveryCodes(page, site);
  await expect(page).toHaveURL("/dashboard?edition=late");

  await signInAgain(page, reader);
  await passVerification(page, site, reader);
  expect(await sessionOf(page)).toMatchObject({ state: "full", mfaLevel: "strong", factorTypes: ["TOTP"] });

  await page.goto(link);
  await expect(heading(page)).toHaveText("This link no longer works");
  await expectAccessible(page, "dead-link");
});

test("a reset ends every session and still asks for the factor", async ({ page, site, otherBrowser }) => {
  const account = await site.account({ also: [{ type: "EMAIL" }] });
  const password = "cà phê sữa đá bên hồ";
  site.secrets.add(password);
  const elsewhere = await otherBrowser();
  await signInFully(elsewhere, site, account);

  await page.goto("/dashboard?edition=late");
  await follow(page, "Forgot your password?");
  await expectAccessible(page, "forgot-password");
  await askForLink(page, account.email);
  await page.goto(linkIn(await site.mailTo(account, /Reset your password/)));
  await expect(status(page)).toContainText("you will also need: Authenticator app or Backup code.");
  await expectAccessible(page, "reset");
  expect(await sessionOf(elsewhere)).toMatchObject({ state: "full" });
  await choosePassword(page, password, "Save the new password");

  await expect(status(page)).toContainText("Your new password is saved");
  for (const browser of [page, elsewhere]) expect(await sessionOf(browser)).toEqual({ state: "anonymous" });
  await site.mailTo(account, /Your password was reset/);
  await givePassword(page, { ...account, password });
  await follow(page, "Try a different method");
  await expect(main(page)).toContainText("Backup code");
  await expect(main(page).getByRole("link", { name: "E-mail code" })).toHaveCount(0);
  await page.goto("/verify-mfa");
  await passVerification(page, site, account);
  await expect(page).toHaveURL("/dashboard?edition=late");
});

test("a reader whose only factor is e-mail is warned before resetting", async ({ page, site }) => {
  const account = await site.account({ withTotp: false, also: [{ type: "EMAIL" }] });
  await page.goto("/forgot-password");
  await askForLink(page, account.email);
  await page.goto(linkIn(await site.mailTo(account, /Reset your password/)));
  await expect(alert(page)).toContainText("you will not be able to sign in without our help");
  await expect(alert(page)).toContainText("help@localhost");
  await page.emulateMedia({ colorScheme: "dark" });
  await expectAccessible(page, "reset-mail-only");
});

test("a reset works in Vietnamese with no JavaScript", async ({ site, otherBrowser }) => {
  const page = await otherBrowser({ javaScriptEnabled: false, locale: "vi" });
  const reader = await site.account({ withTotp: false });
  await page.goto("/forgot-password");
  await page.locator("input[name=email]").fill(reader.email);
  await press(page, "Gửi liên kết cho tôi");
  await expect(status(page)).toContainText(reader.email);
  const link = linkIn(await site.mailTo(reader, /Đặt lại mật khẩu/));
  const secondTab = await page.context().newPage();
  for (const tab of [page, secondTab]) await tab.goto(link);
  await expect(page.getByRole("button", { name: "Hiện" })).toBeHidden();
  await choosePassword(page, "quá ngắn", "Lưu mật khẩu mới");
  await expect(alert(page)).toContainText("ít nhất 15 ký tự; mật khẩu này có 8");
  await choosePassword(page, "gió thổi qua rặng tre", "Lưu mật khẩu mới");
  await expect(status(page)).toContainText("Mật khẩu mới đã được lưu");
  await choosePassword(secondTab, "nắng vàng ngoài sân đình", "Lưu mật khẩu mới");
  await expect(heading(secondTab)).toHaveText("Liên kết này không còn dùng được");
});
