import { generateKeyPairSync } from "node:crypto";
import { PHONE, USER_AGENTS } from "../tests/support/accounts.ts";
import { expect, test } from "./support/fixtures.ts";
import {
  openSecurity,
  plugInKey,
  saveRecoveryCodes,
  section,
  signInAgain,
  status,
} from "./support/security.ts";
import {
  alert,
  expectAccessible,
  expectVerified,
  follow,
  giveCode,
  heading,
  hydrated,
  main,
  press,
  reachVerification,
  sessionOf,
} from "./support/steps.ts";

const codeIn = ({ text }) => /^\d{6}\b/m.exec(text)[0];

async function confirm(page, code) {
  await page.locator("input[name=code]").fill(code);
  await press(page, "Confirm");
}

test("security-key: set up, sign in, and tell a clone from a forgery", async ({
  page,
  site,
  otherBrowser,
}) => {
  const account = await site.account();
  const key = await plugInKey(page);
  await openSecurity(page, site, account);
  await press(page, "Add a security key");
  await page.getByLabel("Name (optional)").fill("Blue <b>key</b>");
  await hydrated(page);
  await expectAccessible(page, "add-key");
  await press(page, "Add this key");
  await expect(section(page, "Your methods")).toContainText("Blue <b>key</b>");
  await press(page, "Add a security key");
  await press(page, "Add this key");
  await expect(alert(page)).toHaveText("That key has been added already.");
  const original = await key.credential();

  const useKey = async () => {
    await hydrated(page);
    await press(page, "Use security key");
  };
  await signInAgain(page, account);
  await key.hold(null);
  await useKey();
  await expect(alert(page)).toContainText("This did not count as an attempt.");
  await expectAccessible(page, "security-key");

  const { privateKey } = generateKeyPairSync("ed25519");
  const stranger = privateKey.export({ type: "pkcs8", format: "der" }).toString("base64");
  await key.hold({ ...original, rpId: "localhost", privateKey: stranger, signCount: 0 });
  await useKey();
  await expect(alert(page)).toHaveText(
    /^That security key was not accepted\. Invalid code.*4 attempts left$/,
  );
  expect(await site.outcomes(account)).not.toContain("FACTOR_SUSPENDED");

  await key.hold({ ...original, rpId: "localhost" });
  await useKey();
  await expectVerified(page);
  expect(await sessionOf(page)).toMatchObject({ mfaLevel: "strong", factorTypes: ["WEBAUTHN"] });

  await signInAgain(page, account);
  await key.hold({ ...original, rpId: "localhost" });
  await useKey();
  await expect(status(page)).toContainText("switched off to protect the account: Security key");
  await site.mailTo(account, /may have been copied/);
  await giveCode(page, await site.freshCode(account));
  await expectVerified(page);
  await page.goto("/account/security");
  await expect(section(page, "Your methods")).toContainText("Suspended");

  const keyOnly = await site.account({ also: [{ type: "WEBAUTHN", data: { credentialId: "a2V5" } }] });
  const old = await otherBrowser();
  await old.addInitScript(() => delete window.PublicKeyCredential);
  await old.goto("/sign-in");
  await expect(main(old).getByText("or", { exact: true })).toBeHidden();
  await reachVerification(old, keyOnly);
  await expect(alert(old)).toContainText("This browser cannot use security keys.");
  await follow(old, "Try a different method");
  await expect(main(old)).toContainText("Authenticator app");
});

test("push: pair a phone, then deny, mistype, time out and approve", async ({ page, site, otherBrowser }) => {
  const account = await site.account({ withTotp: false });
  await openSecurity(page, site, account);
  await press(page, "Pair a phone");
  const link = await page.getByRole("link", { name: "Open the pairing link" }).getAttribute("href");
  site.secrets.add(new URL(link).searchParams.get("token"));
  await expectAccessible(page, "add-phone");

  const phone = await otherBrowser({ userAgent: USER_AGENTS.firefox });
  // The browser maker's push service is out of reach, and a headless browser may have no notifications to grant.
  await phone.addInitScript((subscription) => {
    Object.defineProperty(Notification, "permission", { value: "granted" });
    PushManager.prototype.subscribe = async () => subscription;
  }, site.push.subscribe());
  const cdp = await phone.context().newCDPSession(phone);
  const registered = new Promise((resolve) =>
    cdp.on(
      "ServiceWorker.workerRegistrationUpdated",
      ({ registrations: [first] }) => first && resolve(first),
    ),
  );
  await cdp.send("ServiceWorker.enable");
  await phone.goto(link);
  await phone.reload();
  await press(phone, "Pair this phone");
  await saveRecoveryCodes(page, site);
  await expect(main(phone)).toContainText(`This phone approves sign-ins for ${account.email}`);
  await expect(main(phone)).toContainText("Notifications are on.");
  await expectAccessible(phone, "approver-idle");
  expect((await cdp.send("Page.getAppManifest")).errors).toEqual([]);
  expect(await sessionOf(phone)).toEqual({ state: "anonymous" });
  await page.goto(link);
  await expect(heading(page)).toHaveText("That QR code no longer works");

  const numberOnPage = async () => (await page.getByTestId("push-number").innerText()).replace(" ", "");
  const answer = async (button, number = "") => {
    await phone.getByLabel("Type the number").fill(number);
    await press(phone, button);
  };
  await signInAgain(page, account);
  await press(page, "Send prompt");
  const first = await numberOnPage();
  await expectAccessible(page, "push");
  const message = site.push.messages.at(-1);
  expect(message).toMatchObject({ ttl: 120, urgency: "high" });
  expect(message.payload).not.toMatch(/\d{3}/);
  const { registrationId } = await registered;
  const [worker] = phone.context().serviceWorkers();
  await worker.evaluate(() => {
    self.registration.showNotification = async (title) => void (self.shown = title);
  });
  await cdp.send("ServiceWorker.deliverPushMessage", {
    origin: site.url,
    registrationId,
    data: message.payload,
  });
  await expect.poll(() => worker.evaluate(() => self.shown)).toBe("The Daily Ledger: is this you?");

  await expect(main(phone)).toContainText("Chrome");
  await answer("Approve");
  await expect(alert(phone)).toContainText("Type the 6 digits");
  await expectAccessible(phone, "approver-asked");
  await answer("Deny");
  await expect(alert(page)).toHaveText(/^The request was denied on the phone/);
  await expect(alert(page)).toContainText("4 attempts left");

  await press(page, "Send a new prompt");
  await answer("Approve", (await numberOnPage()) === first ? "000000" : first);
  await expect(alert(phone)).toContainText("did not match");
  await expect(alert(page)).toContainText("3 attempts left");

  await press(page, "Send a new prompt");
  await numberOnPage();
  await site.advance(121);
  await expect(alert(page)).toContainText("did not answer in time");
  await expect(alert(page)).toContainText("2 attempts left");
  await expect(heading(phone)).toHaveText("Nothing is waiting");

  await press(page, "Send a new prompt");
  const last = await numberOnPage();
  await page.getByLabel("Remember this device").check();
  await follow(page, "Try a different method");
  await answer("Approve", last);
  await expect(status(phone)).toContainText("Approved.");
  await page.waitForURL("/dashboard");
  expect(await sessionOf(page)).toMatchObject({ mfaLevel: "strong", factorTypes: ["PUSH"] });
  expect(await site.outcomes(account)).toContain("DEVICE_TRUSTED");
});

test("email-code: confirmed by a code, sent only when asked, and it works without JavaScript", async ({
  site,
  otherBrowser,
}) => {
  const account = await site.account({ withTotp: false });
  const page = await otherBrowser({ javaScriptEnabled: false });
  const codeNumber = async (count) => codeIn(await site.mailTo(account, /Your code/, count));
  await openSecurity(page, site, account);
  await press(page, "Add e-mail codes");
  await press(page, "Send code");
  await confirm(page, await codeNumber(1));
  await saveRecoveryCodes(page, site);
  await site.mailTo(account, /method was added/);

  await signInAgain(page, account);
  await page.reload();
  await expect(main(page)).toContainText(`${account.email[0]}•••@example.com`);
  await press(page, "Send code");
  const slow = await codeNumber(2);
  await press(page, "Send a new code");
  await expect(alert(page)).toContainText(/^A code has just been sent.*Please wait \d+ seconds/);
  await site.advance(30);
  await press(page, "Send a new code");
  const mail = await site.mailTo(account, /Your code/, 3);
  expect(mail.text).toContain("valid for 9 minutes");
  expect(mail.html).toContain(codeIn(mail));
  await giveCode(page, slow);
  await expectVerified(page);
  expect(await sessionOf(page)).toMatchObject({ mfaLevel: "basic", factorTypes: ["EMAIL"] });
});

test("sms-code: a number as people type it, and a failed delivery that costs nothing", async ({
  page,
  site,
}) => {
  const account = await site.account();
  await openSecurity(page, site, account);
  await press(page, "Add a phone number");
  await expect(status(page)).toContainText("the weaker choice");
  await page.getByLabel("Mobile number").fill("12 34");
  await press(page, "Send code");
  await expect(alert(page)).toContainText("does not look like a phone number");
  await expectAccessible(page, "add-sms");
  await page.getByLabel("Mobile number").fill("+84 (0)91 234-5678");
  await press(page, "Send code");
  await expect(main(page)).toContainText("sent to ••• ••• 678");
  await expectAccessible(page, "add-sms-code");
  expect(site.sms.messages.at(-1)).toMatchObject({ to: PHONE, validSeconds: expect.closeTo(600, -2) });
  await confirm(page, codeIn(site.sms.messages.at(-1)));
  await page.getByLabel("Preferred method").selectOption("Text message");
  await press(page, "Save preference");
  await expect(status(page)).toHaveText("That method will be offered first.");

  await signInAgain(page, account);
  site.sms.faults.push(500);
  await press(page, "Send code");
  await expect(alert(page)).toContainText("We could not send that. It did not count as an attempt");
  await expect(page.getByRole("link", { name: "Try a different method" })).toBeVisible();
  await expect(main(page)).not.toContainText("Enter the 6-digit code");
  await expectAccessible(page, "sms-failed");
  await page.getByRole("button", { name: /^Send/ }).click();
  await expect(alert(page)).toHaveCount(0);
  await expect(page.locator("[aria-disabled=true]")).toHaveCount(0);
  await giveCode(page, codeIn(site.sms.messages.at(-1)));
  await expectVerified(page);
  expect(await sessionOf(page)).toMatchObject({ mfaLevel: "strong", factorFallback: false });
});
