import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { verifyRoll } from "#lib/audit/roll";
import { tablesHolding } from "../tests/support/traces.ts";
import { expect, test } from "./support/fixtures.ts";
import {
  alert,
  expectAccessible,
  follow,
  givePassword,
  heading,
  main,
  passVerification,
  press,
  sessionOf,
  signInFully,
} from "./support/steps.ts";

const linkIn = ({ text }) => text.match(/^http\S+/m)[0];

async function askToMove(page, site, account) {
  const moved = { ...account, email: `${randomUUID()}@example.com` };
  await page.getByLabel("New e-mail address").fill(` ${moved.email.toUpperCase()}`);
  await press(page, "Send the link");
  await stepUp(page, site, account);
  await expect(main(page)).toContainText(`We have written to ${moved.email}`);
  return { moved, link: linkIn(await site.mailTo(moved, /Confirm your new address/)) };
}

/** Without JavaScript, the interrupted form waits for one more press. */
async function stepUp(page, site, account) {
  await passVerification(page, site, account);
  if (!test.info().titlePath.includes("without JavaScript")) return;
  await main(page).locator("form button[type=submit]").first().click();
}

test.describe("without JavaScript", () => {
  test.use({ javaScriptEnabled: false });

  test("a reader changes address, and the old one undoes it", async ({ page, site, otherBrowser }) => {
    const reader = await site.account();
    await signInFully(page, site, reader);
    await page.goto("/account/security");
    await follow(page, "Change address");
    await page.getByLabel("New e-mail address").fill(reader.email);
    await press(page, "Send the link");
    await expect(alert(page)).toHaveText(/That is your address already/);
    const { moved, link } = await askToMove(page, site, reader);

    const phone = await otherBrowser({ javaScriptEnabled: false });
    await phone.goto(link);
    await follow(phone, "Sign in to continue");
    await givePassword(phone, reader);
    await passVerification(phone, site, reader);
    await press(phone, "Use this address");
    await expect(heading(phone)).toHaveText("Your address is changed");
    await site.mailTo(moved, /This is now your address/);

    const undo = linkIn(await site.mailTo(reader, /Your address at .* was changed/));
    await page.request.get(undo); // A mail scanner gets there first.
    await page.goto(undo);
    await expect(main(page)).toContainText("are removed, even if you added them yourself: Authenticator app");
    await press(page, "Undo the change");
    await expect(heading(page)).toHaveText("Your address is back");
    for (const each of [page, phone]) expect(await sessionOf(each)).toEqual({ state: "anonymous" });

    const password = "seven herons read the late edition";
    await page.goto(linkIn(await site.mailTo(reader, /^Reset your password/)));
    await page.locator("input[name=password]").fill(password);
    await page.locator("input[name=password]").press("Enter");
    await page.waitForURL("**/sign-in?**");
    await givePassword(page, { ...reader, password });
    await page.waitForURL("**/dashboard");
  });

  test("a reader takes their data and leaves, and no table has a trace", async ({ page, site }) => {
    const reader = await site.account();
    await signInFully(page, site, reader);
    await page.goto("/account/data");
    const download = page.waitForEvent("download");
    await main(page).getByText("Download my data").click();
    await passVerification(page, site, reader);
    const data = JSON.parse(readFileSync(await (await download).path(), "utf8"));
    expect(data.account).toMatchObject({ id: reader.id, email: reader.email });
    await site.mailTo(reader, /Your data was downloaded/);
    const again = await page.request.get("/account/data/download", { maxRedirects: 0 });
    expect(again.headers().location).toContain("/verify-mfa");

    await page.goto("/account/delete");
    await press(page, "Delete my account");
    await expect(alert(page)).toHaveText(/Nothing was deleted/);
    await page.getByLabel("I understand that this cannot be undone").check();
    await press(page, "Delete my account");
    await stepUp(page, site, reader);
    await expect(heading(page)).toHaveText("Your account is deleted");
    await site.mailTo(reader, /was deleted/);
    expect(await tablesHolding(site.services.db, reader.email)).toEqual([]);
    expect(await tablesHolding(site.services.db, reader.id)).toEqual(["public.account_roll"]);
    expect(await verifyRoll(site.services)).toMatchObject({ missing: [], addsUp: true });
  });

  test("an admin suspends, restores and deletes an account", async ({ page, site, otherBrowser }) => {
    const [admin, reader] = [await site.account({ role: "admin" }), await site.account({ withTotp: false })];
    const theirs = await otherBrowser({ javaScriptEnabled: false });
    await signInFully(theirs, site, reader);
    await signInFully(page, site, admin);
    await page.goto(`/admin/accounts/${reader.id}`);
    await press(page, "I understand, continue");
    await press(page, "Suspend the account");
    await expect(main(page)).toContainText("Suspended since");
    await site.mailTo(reader, /was suspended/);
    await theirs.goto("/dashboard");
    await givePassword(theirs, reader);
    await expect(heading(theirs)).toHaveText("This account is suspended");

    await press(page, "Restore the account");
    await site.mailTo(reader, /was restored/);
    await signInFully(theirs, site, reader);
    expect(await sessionOf(theirs)).toMatchObject({ state: "full" });

    await follow(page, "Delete on request");
    await page.getByLabel("I understand that this cannot be undone").check();
    await press(page, "Delete this account");
    await stepUp(page, site, admin);
    await expect(main(page)).toContainText("The account is deleted.");
    await site.mailTo(reader, /was deleted/);
    expect(await tablesHolding(site.services.db, reader.email)).toEqual([]);
  });
});

test("the account's pages are accessible, and carry on by themselves after a step-up", async ({
  page,
  site,
}) => {
  const reader = await site.account();
  await signInFully(page, site, reader);
  for (const name of ["security", "data", "delete", "email"]) {
    await page.goto(`/account/${name}`);
    await expectAccessible(page, `account-${name}`);
  }
  await page.goto((await askToMove(page, site, reader)).link);
  await expectAccessible(page, "account-confirm");
  await press(page, "Use this address");
  await expect(heading(page)).toHaveText("Your address is changed");

  await page.context().clearCookies();
  await page.goto("/account/email/undo/done");
  await expect(heading(page)).toHaveText("This link no longer works");
  await page.goto(linkIn(await site.mailTo(reader, /Your address at .* was changed/)));
  await expect(main(page)).toContainText("it can suspend methods but not remove them");
  await expectAccessible(page, "account-undo");
  await press(page, "Undo the change");
  await expect(main(page)).toContainText("The backup codes that the account had no longer work.");
  await expect(main(page)).toContainText(`To get back in, contact ${site.services.config.SUPPORT_CONTACT}`);
  await expectAccessible(page, "account-undone");
  await page.goto(linkIn(await site.mailTo(reader, /^Reset your password/)));
  await expect(main(page)).toContainText("you will not be able to sign in without our help");
  await expect(main(page)).not.toContainText("Your old password works");
});

test("the console's suspension and deletion are accessible", async ({ page, site }) => {
  const [admin, reader] = [await site.account({ role: "admin" }), await site.account({ withTotp: false })];
  await signInFully(page, site, admin);
  await page.goto(`/admin/accounts/${reader.id}`);
  await press(page, "I understand, continue");
  await press(page, "Suspend the account");
  await expect(main(page)).toContainText("Suspended since");
  await expectAccessible(page, "admin-suspended");
  await follow(page, "Delete on request");
  await expectAccessible(page, "admin-delete");
  await page.goto("/sign-in/suspended");
  await expectAccessible(page, "suspended");
});
