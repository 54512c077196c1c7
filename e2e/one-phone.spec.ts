// A reader with one phone and a weak signal: requests fail while the browser still says that it is online.
import { issueLink, LINKS } from "#lib/links/links";
import { systemContext } from "#lib/model/context";
import { latestTeasers } from "#lib/paper/read";
import { PHONE } from "../tests/support/accounts.ts";
import { expect, test } from "./support/fixtures.ts";
import { openSecurity, plugInKey, saveRecoveryCodes, section, signInAgain } from "./support/security.ts";
import {
  alert,
  expectAccessible,
  expectVerified,
  follow,
  giveCode,
  givePassword,
  heading,
  hydrated,
  main,
  movingOn,
  passVerification,
  post,
  press,
  reachVerification,
  sessionOf,
  signInFully,
} from "./support/steps.ts";

test.use({ viewport: { width: 375, height: 667 } });

const codeField = (page) => page.locator("input[name=code]");
const lastText = (site) => /^\d{6}/.exec(site.sms.messages.at(-1).text)[0];
const readerWithPhone = (site) => site.account({ withTotp: false, also: [{ type: "SMS", secret: PHONE }] });

async function paidArticles(site) {
  const teasers = await latestTeasers(systemContext(site.services, "job"));
  return teasers.filter(({ subscribersOnly }) => subscribersOnly).map(({ slug }) => `/articles/${slug}`);
}

/** Runs `provoke` while every request fails, and waits until the page has tried one by itself. */
async function whileSignalIsLost(page, provoke, check) {
  await page.route("**/*", (route) => route.abort());
  const failed = page.waitForEvent("requestfailed");
  await provoke();
  await failed;
  await check();
  await page.unroute("**/*");
}

test("push on the paired phone itself ends on the article, and a step-up on its action", async ({
  page,
  site,
}) => {
  const account = await site.account({ withTotp: false });
  const [article] = await paidArticles(site);
  await openSecurity(page, site, account);
  await press(page, "Pair a phone");
  const pairing = await page.context().newPage();
  await pairing.goto(await page.getByRole("link", { name: "Open the pairing link" }).getAttribute("href"));
  await press(pairing, "Pair this phone");
  await saveRecoveryCodes(page, site);
  await pairing.close();
  await post(page, "/api/auth/sign-out");

  async function approve(link, mistype = false) {
    await page.getByRole("button", { name: /^Send (a new )?prompt/ }).click();
    const number = await page.getByTestId("push-number").innerText();
    if (mistype) await expectAccessible(page, "push-on-one-phone");
    await page.getByRole("link", { name: link, exact: true }).click();
    await codeField(page).fill(mistype ? `${(Number(number[0]) + 1) % 10}${number.slice(1)}` : number);
    await press(page, "Approve");
  }
  await reachVerification(page, account, article);
  await approve("Open the approver", true);
  await expect(alert(page)).toContainText("That number did not match");
  await expectAccessible(page, "approver-way-back");
  await follow(page, "Go back and try again");
  await approve("Approver");
  await page.waitForURL(article);

  await page.goto("/account/security/password");
  await page.getByLabel("New password").fill("seven herons read the late edition");
  await press(page, "Change password");
  await approve("Open the approver");
  await movingOn(page, expect(main(page)).toContainText("Your password was changed."));
});

test("a countdown, a waking phone, a lockout and the success page all outlast a lost signal", async ({
  page,
  site,
}) => {
  const account = await readerWithPhone(site);
  await page.clock.install();
  await reachVerification(page, account);
  await press(page, "Send code");
  await codeField(page).fill("123");
  const isStillTyped = () => expect(codeField(page)).toHaveValue("123");
  const redrawn = async () => {
    const answered = page.waitForResponse((response) => response.request().method() === "POST");
    await page.clock.runFor(2500);
    await answered;
  };

  await site.advance(31);
  await whileSignalIsLost(page, () => page.clock.fastForward(31_000), isStillTyped);
  await redrawn();
  await expect(main(page)).not.toContainText("You can ask for another");
  const wake = async () => page.clock.setSystemTime((await page.evaluate(() => Date.now())) + 60_000);
  await whileSignalIsLost(page, wake, isStillTyped);
  await redrawn();
  await isStillTyped();

  for (let attempt = 0; attempt < 5; attempt++)
    await post(page, "/api/mfa/verify", {
      factorType: "SMS",
      code: lastText(site) === "000000" ? "111111" : "000000",
    });
  await page.reload();
  await hydrated(page);
  const isStillLocked = () => expect(heading(page)).toHaveText("Verification is locked");
  await isStillLocked();
  await whileSignalIsLost(
    page,
    () => site.advance(301).then(() => page.clock.fastForward(301_000)),
    isStillLocked,
  );
  await page.clock.runFor(3000);

  await codeField(page).fill(lastText(site));
  await page.route("**/api/time", (route) => route.abort(), { times: 1 });
  const failed = page.waitForEvent("requestfailed", (request) => request.url().endsWith("/api/time"));
  await press(page, "Verify");
  await expectVerified(page);
  await page.clock.runFor(2000);
  await movingOn(page, failed);
  await expectVerified(page);
  await page.waitForURL("/dashboard");
});

test("autofill offers passkeys again after a failure or a refusal, and never closes an open prompt", async ({
  page,
}) => {
  await page.clock.install();
  await page.addInitScript(() => {
    PublicKeyCredential.isConditionalMediationAvailable = async () => true;
    window.offers = [];
    navigator.credentials.get = ({ signal }) =>
      new Promise((resolve, reject) => {
        window.offers.push({ resolve, reject });
        signal.addEventListener("abort", () => reject(signal.reason));
      });
  });
  const expectOffers = (count) => expect.poll(() => page.evaluate(() => window.offers.length)).toBe(count);
  await page.goto("/sign-in");
  await expectOffers(1);
  await page.evaluate(() => window.offers[0].reject(new DOMException("", "NotAllowedError")));
  await expectOffers(2);
  await page.evaluate(() => {
    const bytes = new Uint8Array(32).buffer;
    const response = { authenticatorData: bytes, clientDataJSON: bytes, signature: bytes };
    window.offers[1].resolve({
      id: "AAAA",
      rawId: bytes,
      type: "public-key",
      response,
      getClientExtensionResults: () => ({}),
    });
  });
  await expect(alert(page)).toBeVisible();
  await expectOffers(3);

  await page.evaluate(() => (document.hasFocus = () => false));
  await page.clock.fastForward(400_000);
  await page.request.get("/api/time");
  await expectOffers(3);
  await page.evaluate(() => (document.hasFocus = () => true));
  await page.clock.fastForward(15_000);
  await expectOffers(4);
});

test("the editor asks before unsaved text is left behind", async ({ page, site }) => {
  await signInFully(page, site, await site.account({ role: "editor" }));
  await page.goto("/newsroom");
  await follow(page, "Write an article");
  await hydrated(page);
  const text = page.getByLabel("Text", { exact: true });
  await text.fill("Not saved yet");
  const asked = [];
  page.on("dialog", (dialog) => (asked.push(dialog.type()), dialog.dismiss()));
  await page.getByRole("link", { name: "Security" }).click({ noWaitAfter: true });
  await expect.poll(() => asked).toEqual(["beforeunload"]);
  await press(page, "Sign out");
  await expect.poll(() => asked).toEqual(["beforeunload", "confirm"]);
  await expect(text).toHaveValue("Not saved yet");

  await text.fill("");
  await follow(page, "Security");
  await expect(page).toHaveURL("/account/security");
});

test("the reader ends on the article last opened: in a late second tab, and after a dead link", async ({
  page,
  site,
}) => {
  const account = await site.account();
  const [first, second] = await paidArticles(site);
  await reachVerification(page, account, first);
  const late = await page.context().newPage();
  await late.goto("/verify-mfa");
  await page.goto(second);
  await passVerification(page, site, account);
  await expect(page).toHaveURL(second);
  await site.advance(120);
  await late.reload();
  await expect(late).toHaveURL(second);

  await post(page, "/api/auth/sign-out");
  const returnTo = `returnTo=${encodeURIComponent(first)}`;
  for (const [purpose, { askAt: path }] of Object.entries({ signUp: LINKS.signUp, reset: LINKS.reset })) {
    const link = await issueLink(site.services, { purpose, email: "late@example.com", returnTo: first });
    await site.advance(8 * 86_400);
    await page.goto(link);
    const ways = await main(page)
      .getByRole("link")
      .evaluateAll((links) => links.map((link) => link.getAttribute("href")));
    expect(ways).toEqual([`${path}?${returnTo}`, `/sign-in?${returnTo}`]);
  }
});

test("another reader's passkey in an old tab signs that reader in", async ({ page, site }) => {
  const [signedIn, owner] = [await site.account(), await site.account()];
  await page.addInitScript(() => (PublicKeyCredential.isConditionalMediationAvailable = async () => false));
  await plugInKey(page, {
    transport: "internal",
    hasResidentKey: true,
    hasUserVerification: true,
    isUserVerified: true,
  });
  await openSecurity(page, site, owner);
  await page.goto("/account/security/add/webauthn");
  await hydrated(page);
  await press(page, "Add this key");
  await expect(section(page, "Your methods")).toContainText("Signs in alone");
  await post(page, "/api/auth/sign-out");

  await page.goto("/sign-in");
  await hydrated(page);
  await signInFully(page, site, signedIn);
  await page.getByRole("button", { name: /passkey/ }).click();
  await page.waitForURL("/dashboard");
  expect(await sessionOf(page)).toMatchObject({ userId: owner.id });
});

test("a removal that was verified before a detour waits for a press", async ({ page, site }) => {
  const account = await site.account({ also: [{ type: "SMS", secret: PHONE }] });
  await openSecurity(page, site, account);
  await page.getByRole("button", { name: /^Remove Text/ }).click();
  await press(page, "Yes, remove it");
  await follow(page, "Use backup code");
  await giveCode(page, account.recoveryCodes[0]);
  await expectVerified(page);
  await expect(main(page)).not.toContainText("You will continue automatically");
  await expectAccessible(page, "verified-with-a-choice");
  await follow(page, "Replace what you lost");
  await follow(page, "Not now");

  await hydrated(page);
  await expect(main(page)).toContainText("This has not been done yet");
  await expectAccessible(page, "waits-for-a-press");
  expect(await site.outcomes(account)).not.toContain("FACTOR_REMOVED");
  await press(page, "Yes, remove it");
  await expect(section(page, "Your methods")).not.toContainText("Text message");
});

test("a text always has a field to go in: after signing in afresh, and after a late answer", async ({
  page,
  site,
}) => {
  const account = await readerWithPhone(site);
  await reachVerification(page, account);
  await press(page, "Send code");
  await expect(codeField(page)).toBeVisible();
  await page.goto("/sign-in");
  await givePassword(page, account);
  await press(page, "Send code");
  await expect(codeField(page)).toBeVisible();
  await giveCode(page, lastText(site));
  await expectVerified(page);

  await signInAgain(page, account);
  site.sms.faults.push("delivers anyway");
  await press(page, "Send code");
  await expect(alert(page)).toContainText("We could not send that");
  await expectAccessible(page, "code-may-arrive");
  await giveCode(page, lastText(site));
  await expectVerified(page);
});
