import { importContents, newEmail } from "../tests/support/exports.ts";
import { otherThan } from "../tests/support/sign-in-code.ts";
import { expect, test } from "./support/fixtures.ts";
import { askForCode, linkIn, newestCode, stepUpByMail } from "./support/mailed.ts";
import { saveRecoveryCodes, status } from "./support/security.ts";
import {
  alert,
  expectAccessible,
  follow,
  giveCode,
  givePassword,
  heading,
  hydrated,
  main,
  post,
  press,
  sessionOf,
} from "./support/steps.ts";

const PHONE = { width: 375, height: 667 };

test("a newcomer on a phone goes from the paywall to the article with an address and a code", async ({
  page,
  site,
}) => {
  const reader = { email: newEmail(), totpSecret: "" };
  const { slug } = await site.services.db.article.findFirst({
    where: { subscribersOnly: true, status: "published" },
  });
  await page.setViewportSize(PHONE);
  await page.goto(`/articles/${slug}`);
  await hydrated(page);
  await expectAccessible(page, "sign-in-paywall");
  for (const name of ["E-mail me a code", "Sign in"])
    await expect(main(page).getByRole("button", { name, exact: true })).toBeInViewport({ ratio: 1 });

  await follow(main(page), "Create an account");
  await hydrated(page);
  await expectAccessible(page, "sign-up");
  await page.getByLabel("E-mail address").fill("reader.example.com");
  await press(page, "E-mail me a code");
  await expect(alert(page)).toHaveText(/Enter an e-mail address/);
  await askForCode(page, { email: ` ${reader.email.toUpperCase()} ` });
  await expect(main(page)).toContainText(reader.email);
  await expect(page.getByLabel("Enter the 8-digit code")).toBeFocused();
  await expectAccessible(page, "sign-in-code");
  await giveCode(page, otherThan(newestCode(site, reader)));
  await expect(alert(page)).toContainText("4 attempts left");
  await page.reload();
  await giveCode(page, newestCode(site, reader));
  await expect(page).toHaveURL(`/articles/${slug}`);
  await expect(main(page)).toContainText("Welcome, your account is ready");
  await expectAccessible(page, "welcome-article");

  await follow(main(page), "two-step verification");
  await press(page, "Add an authenticator app");
  await expect(main(page)).toContainText("you cannot use account recovery");
  reader.totpSecret = (await page.getByTestId("totp-key").innerText()).replace(/\s/g, "");
  await page.locator("input[name=code]").fill(site.code(reader));
  await press(page, "Confirm");
  await saveRecoveryCodes(page, site);

  await post(page, "/api/auth/sign-out");
  await post(page, "/api/auth/code", { email: reader.email });
  const answer = await post(page, "/api/auth/code/verify", { code: newestCode(site, reader) });
  expect(await answer.json()).toEqual({ outcome: "MFA_REQUIRED", factorTypes: ["TOTP", "RECOVERY_CODE"] });
});

test("a member imported from Ghost is pointed to the code, and later sets a password", async ({
  page,
  site,
}) => {
  const member = { email: newEmail(), password: "otter lamp quay drum" };
  site.secrets.add(member.password);
  await importContents(site.services, [
    `email,name,note,subscribed_to_emails,labels,created_at\n${member.email},Mai,,true,,`,
  ]);
  await page.goto("/dashboard?edition=late");
  await hydrated(page);
  await givePassword(page, member);
  await expect(alert(page)).toContainText("Never chose a password");

  site.mail.mode = "refuse";
  await press(page, "E-mail me a code");
  await expect(alert(page)).toContainText("We cannot send e-mail just now");
  await expectAccessible(page, "sign-in-mail-down");
  site.mail.mode = "accept";
  await askForCode(page, member);
  await giveCode(page, newestCode(site, member));
  await expect(page).toHaveURL("/dashboard?edition=late");
  await expectAccessible(page, "dashboard-no-password");

  await follow(main(page), "set a password");
  await page.getByLabel("New password").fill(member.password);
  await press(page, "Set a password");
  await stepUpByMail(page, site, member);
  await expect(status(page)).toContainText("Your password was");

  await post(page, "/api/auth/sign-out");
  await page.goto("/sign-in");
  await page.getByLabel("E-mail address").fill(member.email);
  await page.getByLabel("Password", { exact: true }).fill(member.password);
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL("/dashboard");
});

test("with no JavaScript, someone shut out by a stranger gets a code, an account, and deletes it", async ({
  site,
  otherBrowser,
}) => {
  const [page, reader] = [await otherBrowser({ javaScriptEnabled: false }), { email: newEmail() }];
  for (let each = 0; each < 10; each++) {
    const request = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(reader),
    };
    expect((await fetch(`${site.url}/api/auth/code`, request)).status).toBe(200);
  }
  await page.goto("/account/delete");
  await page.getByLabel("E-mail address").fill(reader.email);
  await page.keyboard.press("Enter");
  await expect(heading(page)).toHaveText("Open the link we sent you");
  await page.goto(linkIn(await site.mailTo(reader, /are paused/)));
  await press(page, "E-mail me a code");
  await expect(heading(page)).toHaveText("Check your e-mail");
  await giveCode(page, newestCode(site, reader));
  await expect(heading(page)).toHaveText("Create your account?");
  expect(await sessionOf(page)).toEqual({ state: "anonymous" });
  await press(page, "Create my account");
  await expect(page).toHaveURL("/account/delete");

  await page.getByLabel("I understand that this cannot be undone").check();
  await press(page, "Delete my account");
  await press(page, "Send code");
  await expect(page.locator("input[name=code]")).toBeVisible();
  await giveCode(page, newestCode(site, reader));
  await follow(page, "Continue");
  await press(page, "Delete my account");
  await expect(heading(page)).toHaveText("Your account is deleted");
});

test("a reader whose only factor is e-mail codes is asked for the password", async ({ page, site }) => {
  const reader = await site.account({ withTotp: false, also: [{ type: "EMAIL" }] });
  await page.goto("/sign-in");
  await askForCode(page, reader);
  // They ask for another page while the mail is on its way, and must end there.
  await page.goto("/account/data");
  await follow(page, "Has a code arrived?");
  await giveCode(page, newestCode(site, reader));
  await expect(heading(page)).toHaveText("Enter your password");
  await expectAccessible(page, "password-after-code");
  await page.getByLabel("Password", { exact: true }).fill(reader.password);
  await press(page, "Verify");
  await page.waitForURL("/account/data");
  expect(await sessionOf(page)).toMatchObject({ state: "full", mfaLevel: "basic" });
});
