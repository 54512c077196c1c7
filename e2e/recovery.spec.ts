import { PHONE } from "../tests/support/accounts.ts";
import { expect, test } from "./support/fixtures.ts";
import { openSecurity, saveRecoveryCodes, section, signInAgain, status } from "./support/security.ts";
import {
  alert,
  expectAccessible,
  expectVerified,
  follow,
  giveCode,
  heading,
  main,
  press,
  reachVerification,
  sessionOf,
  signInFully,
} from "./support/steps.ts";

const WAIT = 7 * 86_400;
const LOST = "I can't access my authenticator";

const wayBackIn = (page) => page.getByTestId("way-back-in");
const linkIn = (text, purpose) => new RegExp(`http\\S+/recover/${purpose}\\?token=[\\w.-]+`).exec(text)[0];

/** Scans the key on screen, lets `seconds` pass, and confirms. Returns the account as that app knows it. */
async function confirmNewApp(page, site, account, seconds = 0) {
  const totpSecret = (await page.getByTestId("totp-key").innerText()).replaceAll(" ", "");
  await site.advance(seconds);
  await page.locator("input[name=code]").fill(site.code({ totpSecret }));
  await press(page, "Confirm");
  return { ...account, totpSecret };
}

async function askToRecover(page, { email, password }) {
  await page.getByLabel("E-mail address").fill(email);
  await page.getByLabel("Password", { exact: true }).fill(password);
  await press(main(page), "Continue");
}

async function startWait(page, site, account) {
  await page.goto("/recover");
  await askToRecover(page, account);
  await page.goto(linkIn((await site.mailTo(account, /^Recover your account/)).text, "start"));
  await press(page, "Start recovery");
  await expect(heading(page)).toHaveText("Your recovery is under way");
}

test("replace-factor: one backup code adds a new app and removes the lost one, however slowly", async ({
  page,
  site,
}) => {
  const account = await site.account();
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await reachVerification(page, account, "/dashboard?first=1");
  await follow(page, LOST);
  await expectAccessible(page, "replace-lost");
  await follow(page, /^Backup code/);
  await giveCode(page, account.recoveryCodes[0]);
  await expectVerified(page);
  await expectAccessible(page, "replace-verified");
  await site.advance(310);
  await follow(page, "Replace what you lost");
  await expectAccessible(page, "replace-add");
  await press(page, "Add an authenticator app");
  await press(page, "Copy key");
  await expect(main(page)).toContainText("Copied.");
  const shown = await page.getByTestId("totp-key").innerText();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(shown.replaceAll(" ", ""));
  await expectAccessible(page, "replace-app");
  const replaced = await confirmNewApp(page, site, account, 310);

  await expect(page.getByRole("checkbox")).toBeChecked();
  await expectAccessible(page, "replace-remove");
  await site.advance(310);
  await press(page, "Remove what I lost");
  await expect(status(page)).toContainText("Two-step verification is still on.");
  await page.reload();
  await expect(status(page)).toContainText("Two-step verification is still on.");
  await expect(section(page, "Backup codes")).toContainText("9 backup codes left");
  await follow(page, "Continue to where you were going");
  await expect(page).toHaveURL("/dashboard?first=1");

  await signInAgain(page, account);
  await giveCode(page, await site.freshCode(account));
  await expect(alert(page)).toContainText("Invalid code.");
  await giveCode(page, site.code(replaced));
  await expectVerified(page);
});

test("replace-factor: the last backup code's set-up finishes at 5:10, without JavaScript", async ({
  site,
  otherBrowser,
}) => {
  const account = await site.account();
  const set = await site.services.db.factor.findFirst({
    where: { accountId: account.id, type: "RECOVERY_CODE" },
  });
  const codes = set.data.codes.map((code, index) => ({ ...code, used: index > 0 }));
  await site.services.db.factor.update({ where: { id: set.id }, data: { data: { codes } } });
  const page = await otherBrowser({ javaScriptEnabled: false });
  await reachVerification(page, account);
  await giveCode(page, account.recoveryCodes[0]);
  await page.goto("/account/security");
  await press(page, "Add an authenticator app");
  await confirmNewApp(page, site, account, 310);
  expect(await saveRecoveryCodes(page, site)).toHaveLength(10);
  await press(page, "Remove what I lost");
  await expect(section(page, "Your methods").getByRole("listitem")).toHaveCount(1);
});

test("replace-factor: a text code leads there too, and an e-mail code leads to recovery", async ({
  page,
  site,
}) => {
  const account = await site.account({ also: [{ type: "EMAIL" }, { type: "SMS", secret: PHONE }] });
  const ways = [
    [/^E-mail code/, () => site.mail.messages, "Recover your account"],
    [/^Text message/, () => site.sms.messages, "Replace what you lost"],
  ];
  for (const [method, messages, offer] of ways) {
    await signInAgain(page, account);
    await follow(page, LOST);
    await follow(page, method);
    await press(page, "Send code");
    await expect(page.locator("input[name=code]")).toBeVisible();
    await giveCode(page, /^\d{6}\b/m.exec(messages().at(-1).text)[0]);
    await expectVerified(page);
    await expect(main(page).getByRole("link")).toHaveText([offer, "Continue"]);
    await expectAccessible(page, `replace-${offer.slice(0, 7)}`);
  }
});

test("account-recovery: in a browser never seen before, the password, the mailbox and 7 days give a new factor", async ({
  page,
  site,
  otherBrowser,
}) => {
  const account = await site.account();
  await reachVerification(page, account);
  await follow(page, LOST);
  await follow(page, "Recover your account");
  await expectAccessible(page, "recover");
  await askToRecover(page, account);
  await expect(status(page)).toContainText("We have mailed you a link.");
  const link = linkIn((await site.mailTo(account, /^Recover your account/)).text, "start");
  site.secrets.add(new URL(link).searchParams.get("token"));

  const stranger = await otherBrowser();
  await stranger.goto(link);
  await expect(heading(stranger)).toHaveText("Open this link where you asked");

  await page.goto(link);
  await expectAccessible(page, "recover-start");
  await press(page, "Start recovery");
  await expect(heading(page)).toHaveText("Your recovery is under way");
  await expectAccessible(page, "recover-waiting");
  await site.advance(WAIT - 600);
  await page.goto("/recover");
  await askToRecover(page, account);
  await expect(status(page)).toContainText("Come back in this browser in 10 minutes");
  await site.advance(600);
  await stranger.goto("/recover");
  await askToRecover(stranger, account);
  await expect(alert(stranger)).toContainText(`contact ${site.services.config.SUPPORT_CONTACT}`);
  await page.goto("/recover");
  await expect(heading(page)).toHaveText("The wait is over");
  await page.goto(linkIn((await site.mailTo(account, /You can now finish/)).text, "start"));
  await expect(heading(page)).toHaveText("The wait is over");
  await expectAccessible(page, "recover-ready");
  await askToRecover(page, account);
  await expect(heading(page)).toHaveText("Set up a new method");
  // The security page must not ask for the lost app.
  await page.goto("/account/security");
  await expect(heading(page)).toHaveText("Set up a new method");
  await expectAccessible(page, "recover-new");
  await press(page, "Add an authenticator app");
  await confirmNewApp(page, site, account, 310);
  await expect(wayBackIn(page)).toContainText(
    "your password and your mailbox recover the account after 7 days",
  );
  await expectAccessible(page, "recover-codes");
  await saveRecoveryCodes(page, site);
  await expect(status(page)).toContainText("Your account is recovered.");
  expect(await sessionOf(page)).toMatchObject({ mfaLevel: "strong" });
  await site.mailTo(account, /was recovered/);
});

test("account-recovery: a text's link cancels it, and so does an admin", async ({
  page,
  site,
  otherBrowser,
}) => {
  const account = await site.account({ also: [{ type: "SMS", secret: PHONE }] });
  await signInFully(page, site, account);
  await startWait(page, site, account);
  await page.goto("/account/security");
  await expect(main(page).getByRole("link", { name: "Review or cancel it" })).toBeVisible();
  await expectAccessible(page, "recover-notice");
  const text = () => site.sms.messages.find((sms) => sms.text.includes(account.id))?.text;
  await expect.poll(text).toBeTruthy();
  const phone = await otherBrowser();
  await phone.goto(linkIn(text(), "cancel"));
  await expectAccessible(phone, "recover-cancel");
  await press(phone, "Cancel the recovery");
  await expect(heading(phone)).toHaveText("The recovery is cancelled");

  await phone.goto("/recover/cancel?done=1");
  await expect(heading(phone)).toHaveText("That link no longer works");
  await page.reload();
  await expect(wayBackIn(page)).toContainText(
    "Change your password, and you could recover the account yourself.",
  );
  await expectAccessible(page, "recover-way-back");
  await page.goto("/recover");
  await askToRecover(page, account);
  await expect(alert(page)).toContainText("this password cannot ask again");

  const another = await site.account();
  await startWait(page, site, another);
  const desk = await otherBrowser();
  await signInFully(desk, site, await site.account({ role: "admin" }));
  await desk.goto("/admin");
  await press(desk, "I understand, continue");
  await expect(section(desk, "Recoveries under way").first()).toContainText(another.email);
  await expectAccessible(desk, "recover-admin-list");
  await follow(desk, another.email);
  await expectAccessible(desk, "recover-admin");
  await press(desk, "Cancel the recovery");
  await expect(status(desk)).toHaveText("The recovery was cancelled, and the owner told.");
  await site.mailTo(another, /was stopped/);
  await page.reload();
  await expect(heading(page)).toHaveText("That link no longer works");
});

test("a phone pairs by a typed code, and is shown the way to the approver", async ({
  page,
  site,
  otherBrowser,
}) => {
  const account = await site.account();
  await openSecurity(page, site, account);
  await press(page, "Pair a phone");
  const code = await page.getByTestId("pairing-code").innerText();
  site.secrets.add(code);
  const address = `${new URL(site.url).host}/approve`;
  await expect(main(page)).toContainText(address);
  await expectAccessible(page, "pair-typed");

  const phone = await otherBrowser();
  await phone.goto("/approve");
  await expectAccessible(phone, "approver-unpaired");
  await phone.getByLabel("Pairing code").fill(code.toLowerCase().replaceAll("-", " "));
  await press(phone, "Continue");
  await press(phone, "Pair this phone");
  await expect(status(page)).toHaveText("The method was added.");
  await phone.goto("/");
  await follow(phone, "Approver");
  await expect(main(phone)).toContainText(`This phone approves sign-ins for ${account.email}`);

  await signInAgain(page, account);
  await page.goto("/verify-mfa?method=PUSH");
  await press(page, "Send prompt");
  await expect(main(page)).toContainText(address);
});
