import { readFileSync } from "node:fs";
import { ADDRESSES, USER_AGENTS } from "../tests/support/accounts.ts";
import { expect, test } from "./support/fixtures.ts";
import { openSecurity, saveRecoveryCodes, section, status } from "./support/security.ts";
import {
  alert,
  expectAccessible,
  follow,
  givePassword,
  heading,
  passVerification,
  post,
  press,
  sessionOf,
} from "./support/steps.ts";

test("an editor with no factor is led through set-up, and on to where they were going", async ({
  page,
  site,
}) => {
  const account = await site.account({ role: "editor", withTotp: false });
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto("/dashboard?first=1");
  await givePassword(page, account);
  await expect(status(page)).toContainText("need a strong second step");
  await expect(page.getByRole("button", { name: "Add e-mail codes" })).toHaveCount(0);
  await expectAccessible(page, "security-owing");

  await press(page, "Add an authenticator app");
  const key = page.getByTestId("totp-key");
  const shown = await key.innerText();
  for (let reload = 0; reload < 10; reload++) await page.reload();
  await expect(key).toHaveText(shown);
  expect(await site.services.db.factor.count({ where: { accountId: account.id } })).toBe(1);
  account.totpSecret = shown.replaceAll(" ", "");
  await page.locator("input[name=code]").fill(site.wrongCode(account));
  await press(page, "Confirm");
  await expect(alert(page)).toContainText("Invalid code.");
  await expectAccessible(page, "add-totp");
  await page.locator("input[name=code]").fill(site.code(account));
  await press(page, "Confirm");

  await expect(heading(page)).toHaveText("Save your backup codes");
  await page.reload();
  await press(page, "Copy");
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  const [download] = await Promise.all([page.waitForEvent("download"), follow(page, "Download")]);
  await expectAccessible(page, "backup-codes");
  const codes = await saveRecoveryCodes(page, site);
  expect(codes).toHaveLength(10);
  expect(copied).toBe(codes.join("\n"));
  expect(readFileSync(await download.path(), "utf8")).toContain(codes.join("\r\n"));
  await expect(page).toHaveURL("/dashboard?first=1");
  expect(await sessionOf(page)).toMatchObject({ mfaLevel: "strong" });

  await page.goto("/account/security/backup-codes");
  await expect(heading(page)).toHaveText("Security");
  await expect(section(page, "Your methods")).toContainText("Add another before removing this.");
});

test("a reader renames and removes factors, and changes the password, stepping up as needed", async ({
  page,
  site,
}) => {
  const account = await site.account();
  await openSecurity(page, site, account);
  await site.advance(301);
  await section(page, "Your methods").getByText("Rename").click();
  await page.getByLabel("Name", { exact: true }).fill("Kitchen tablet");
  await press(page, "Save name");
  await passVerification(page, site, account);
  await expect(status(page)).toHaveText("The name was saved.");
  await expect(status(page)).toBeFocused();

  await press(page, "Get new backup codes");
  await expect(page.getByText("The 10 codes you have left stop working at once")).toBeVisible();
  await expectAccessible(page, "new-codes");
  await press(page, "Yes, replace my codes");
  const codes = await saveRecoveryCodes(page, site);
  expect(codes).not.toContain(account.recoveryCodes[0]);

  await follow(page, "Change password");
  await page.getByLabel("New password").fill("too short");
  await press(page, "Change password");
  await expect(alert(page)).toContainText("15");
  await expectAccessible(page, "change-password");
  const password = "seven herons read the late edition";
  site.secrets.add(password);
  await page.getByLabel("New password").fill(password);
  await press(page, "Change password");
  await passVerification(page, site, account);
  await expect(status(page)).toContainText("Your password was changed.");
  await site.mailTo(account, /password was changed/);

  await press(page, "Remove Kitchen tablet");
  await expect(page.getByText("turns two-step verification off and deletes your backup codes")).toBeVisible();
  await expectAccessible(page, "remove-last");
  await press(page, "Remove it and turn protection off");
  await passVerification(page, site, account);
  await expect(status(page)).toContainText("and your backup codes with it");
  await expect(section(page, "Recent activity")).toContainText("Method removed: Authenticator app");
  const signedIn = await post(page, "/api/auth/sign-in", { email: account.email, password });
  expect(await signedIn.json()).toMatchObject({ outcome: "SUCCESS", mfaLevel: "none" });
});

test("sessions and trusted devices are listed, and ended one by one or all at once", async ({
  page,
  site,
  otherBrowser,
}) => {
  const account = await site.account({ also: [{ type: "EMAIL" }] });
  const elsewhere = async (userAgent) => {
    const other = await otherBrowser({
      userAgent,
      extraHTTPHeaders: { "x-forwarded-for": ADDRESSES.london },
    });
    await post(other, "/api/auth/sign-in", account);
    await post(other, "/api/mfa/verify", {
      factorType: "TOTP",
      code: await site.freshCode(account),
      rememberDevice: true,
    });
    return other;
  };
  const firefox = await elsewhere(USER_AGENTS.firefox);
  const chrome = await elsewhere(USER_AGENTS.chrome);
  await openSecurity(page, site, account);
  await expect(section(page, "Sessions").getByRole("listitem")).toHaveCount(3);
  await expect(section(page, "Sessions")).toContainText(/, GB · Last used/);
  await expectAccessible(page, "security");

  await press(page, "End session on Firefox · Linux");
  await expect(section(page, "Sessions").getByRole("listitem")).toHaveCount(2);
  expect((await sessionOf(firefox)).state).toBe("anonymous");
  expect((await sessionOf(chrome)).state).toBe("full");

  const signsInAs = async (other) => (await (await post(other, "/api/auth/sign-in", account)).json()).outcome;
  await press(page, "Forget Firefox · Linux");
  await expect(section(page, "Trusted devices").getByRole("listitem")).toHaveCount(1);
  expect([await signsInAs(firefox), await signsInAs(chrome)]).toEqual(["MFA_REQUIRED", "SUCCESS"]);
  await press(page, "Forget all devices");
  await expect(section(page, "Trusted devices")).toContainText("None.");
  expect(await signsInAs(chrome)).toBe("MFA_REQUIRED");

  await elsewhere(USER_AGENTS.firefox);
  await page.reload();
  await press(page, "End all other sessions");
  await expect(section(page, "Sessions").getByRole("listitem")).toHaveCount(1);
  await expect(section(page, "Trusted devices")).toContainText("None.");
});
