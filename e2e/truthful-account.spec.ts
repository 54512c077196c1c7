// Screens that must say what is so, on a phone.
import { changeAccount } from "#lib/accounts/change";
import { issueLink } from "#lib/links/links";
import { systemContext } from "#lib/model/context";
import { PHONE } from "../tests/support/accounts.ts";
import { expect, test } from "./support/fixtures.ts";
import { openSecurity, section } from "./support/security.ts";
import {
  alert,
  expectAccessible,
  follow,
  giveCode,
  givePassword,
  hydrated,
  main,
  press,
  reachVerification,
} from "./support/steps.ts";

test.use({ viewport: { width: 375, height: 667 } });

const change = (site, { id }, fields) =>
  changeAccount(systemContext(site.services, "command"), id, ({ update }) => update(fields));

test("a lock that outlasts the sign-in says so, and only its countdown gives a time", async ({
  page,
  site,
}) => {
  const account = await site.account();
  await reachVerification(page, account);
  const attempts = { failures: 0, lockouts: 2, lockedUntil: site.now() + 900_000, failuresByMethod: {} };
  await change(site, account, { attempts });
  await page.reload();
  await expect(main(page)).toContainText("we will ask you to sign in again");
  await expect(main(page)).not.toContainText(/come back by itself|\d minutes/);
  await expectAccessible(page, "locked-past-sign-in");
});

test("a reader is told why e-mail codes are gone, and that a backup code remembers no device", async ({
  page,
  site,
}) => {
  const account = await site.account({ also: [{ type: "EMAIL" }] });
  await change(site, account, { emailCodesBarred: true });
  await reachVerification(page, account);
  await expect(main(page)).toContainText("E-mail codes are off because the password was reset");
  await page.getByLabel(/Remember this device/).check();
  await giveCode(page, account.recoveryCodes[0]);
  await expect(main(page)).toContainText("no device is remembered");
});

test("an error goes with its language, and the passkey button waits for its script", async ({
  page,
  site,
}) => {
  await page.route("**/*.js", (route) => route.abort());
  await page.goto("/sign-in");
  await expect(page.getByRole("button", { name: "Use a passkey" })).toBeDisabled();
  await page.unrouteAll();
  await page.reload();
  await hydrated(page);
  const account = await site.account();
  await givePassword(page, { ...account, password: "not the password" });
  await expect(alert(page)).toContainText("do not match");
  await press(page, "Tiếng Việt");
  await expect(page.locator("html")).toHaveAttribute("lang", "vi");
  await expect(main(page)).not.toContainText("do not match");
  await expect(page.locator("input[name=email]")).toHaveValue(account.email);
});

test("no page announces what did not happen, or spells an address in punycode", async ({ page, site }) => {
  await page.goto("/account/delete/done");
  await expect(page).toHaveURL(/sign-in/);
  const request = { purpose: "signUp", email: "mai@xn--bcher-kva.example", returnTo: "/dashboard" };
  await page.goto(await issueLink(site.services, request));
  await expect(page.getByLabel("E-mail address")).toHaveValue("mai@bücher.example");
});

test("the security page leads to its sections, and refuses the same password", async ({ page, site }) => {
  const account = await site.account();
  await openSecurity(page, site, account);
  const links = page.getByRole("navigation", { name: "On this page" });
  await expect(links).toBeInViewport({ ratio: 1 });
  await expectAccessible(page, "security-sections");
  await follow(links, "Sessions");
  await expect(section(page, "Sessions")).toBeInViewport();

  await page.goto("/account/security/password");
  await page.getByLabel("New password").fill(account.password);
  await press(page, "Change password");
  await page.waitForURL("**/verify-mfa?*");
  await site.advance(601);
  await page.reload();
  await expect(main(page)).toContainText("because the check ran out of time");

  await page.getByLabel("New password").fill(account.password);
  await press(page, "Change password");
  await expect(main(page)).toContainText("The last check ran out of time");
  await giveCode(page, await site.freshCode(account));
  await follow(page, "Continue");
  await expect(alert(page)).toContainText("That is your password already");
  expect(await site.outcomes(account)).not.toContain("PASSWORD_CHANGED");
});

test("the hint's number is accepted, and a replaced number is confirmed", async ({ page, site }) => {
  const account = await site.account({ also: [{ type: "SMS", secret: PHONE }] });
  // A number can be replaced by someone who was offered it first, and got in another way.
  await change(site, account, { preferredFactor: "SMS" });
  await openSecurity(page, site, account);
  await page.goto("/account/security/add/sms?returnTo=/dashboard");
  const hint = await main(page).getByText("We can text numbers in: United States").innerText();
  await page.getByLabel("Mobile number").fill(/\+[\d ]+\d/.exec(hint)[0]);
  await press(page, "Send code");
  const field = page.getByLabel(/Enter the 6-digit code/);
  await field.waitFor();
  await field.fill(/\d{6}/.exec(site.sms.messages.at(-1).text)[0]);
  await press(page, "Confirm");
  await expect(main(page)).toContainText("Texts now go to your new number");
});
