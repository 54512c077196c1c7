import { expectNoHunting } from "./support/first-screen.ts";
import { expect, test } from "./support/fixtures.ts";
import {
  arriveAt,
  devices,
  expectPassed,
  expectTicks,
  go,
  openScenario,
  problem,
  region,
  send,
  stage,
  valueOf,
  verifyWith,
} from "./support/simulator.ts";
import { expectAccessible, expectVerified, heading, press, movingOn } from "./support/steps.ts";

/** Opens the scenario with nothing ticked off, plays it by its own instructions, and finds all ticked. */
function scenario(id, play, ticksAtFirst = 0) {
  test(`simulator: ${id}`, async ({ page, site }) => {
    await openScenario(page, id);
    await expectTicks(page, ticksAtFirst);
    await play(page, site);
    await expectPassed(page);
  });
}

scenario("basic", async (page) => {
  const shown = await page.getByTestId("authenticator-code").innerText();
  await page.getByLabel("Enter the 6-digit code from your authenticator app").fill(shown);
  await send(page, "Verify");
  await arriveAt(page, "Sandbox dashboard");
  await expect(stage(page)).toContainText("Authenticator app");
  await expect(valueOf(page, "mfaLevel")).toHaveText("strong");
  await expect(region(page, "All scenarios")).toContainText("1 of 25 played through");
});

scenario("invalid-code", async (page) => {
  await page.locator("input[name=code]").fill("12345");
  await send(page, "Verify");
  await expect(problem(page)).toContainText("A code has 6 digits");
  await expectTicks(page, 1);
  await verifyWith(page, "Wrong code");
  await expect(problem(page)).toContainText("2 attempts left");
  await send(page, "+10 min");
  await verifyWith(page, "Used");
  await expect(problem(page)).toContainText("already used");
});

scenario("expired-code", async (page) => {
  await verifyWith(page, "Expired");
  await expect(problem(page)).toContainText("Code expired. Request or generate a new code.");
  await verifyWith(page, "Right code");
});

scenario("retry-success", async (page) => {
  await verifyWith(page, "Wrong code");
  await expect(valueOf(page, "failures")).toHaveText("1 / 3");
  await verifyWith(page, "Right code");
  await expect(valueOf(page, "failures")).toHaveText("0 / 3");
});

scenario("lockout", async (page) => {
  for (const wait of [/^(5:00|4:\d\d)$/, /^(10:00|9:\d\d)$/]) {
    for (let failure = 0; failure < 3; failure++) await verifyWith(page, "Wrong code");
    await expect(stage(page).getByRole("timer")).toHaveText(wait);
    await send(page, "+5 min");
  }
  await expect(stage(page).getByRole("timer")).toHaveText(/^(5:00|4:\d\d)$/);
});

scenario("time-sync", async (page, site) => {
  await verifyWith(page, "This code");
  await expect(region(page, "Audit events")).toContainText(/driftSeconds=(90|120)/);
  // Other tests have moved the site's clock.
  await page.clock.setSystemTime(site.now());
  await go(page, "Sync Time");
  await expect(stage(page)).toContainText(/clock is 1[12]\d seconds ahead/);
  await send(page, "Exact");
  await go(page, "Try a new code");
  await verifyWith(page, "Right code");
});

scenario("lost-device", async (page) => {
  await go(page, "I can't access my authenticator");
  await expect(stage(page)).toContainText("t•••@sandbox.example");
  await go(page, "Backup code");
  await verifyWith(page, "Wrong code");
  await expect(problem(page)).toContainText("Invalid code");
  await verifyWith(page, "Unused code");
  await expect(valueOf(page, "factorFallback")).toHaveText("true");
});

scenario("recovery-code", async (page) => {
  await go(page, "Use backup code");
  await verifyWith(page, "Used");
  await expect(problem(page)).toContainText("already used");
  await expectAccessible(page, "simulator-backup-codes");
  await verifyWith(page, "Unused code");
  await expect(problem(page)).toContainText("You have 2 backup codes left.");
  await go(page, "Get new backup codes");
  await send(page, "Get new backup codes");
  await expect(devices(page).locator("s")).toHaveCount(0);
  await expect(devices(page)).toContainText("Your backup codes were replaced");
});

async function addNewApp(page) {
  await send(page, "Add an authenticator app");
  await expectNoHunting(page, "Right code");
  await press(devices(page), "Right code");
  await send(page, "Confirm");
}

scenario("replace-factor", async (page) => {
  await go(page, "I can't access my authenticator");
  await go(page, "Backup code");
  await verifyWith(page, "Unused code");
  await go(page, "Replace what you lost");
  await addNewApp(page);
  await expectAccessible(page, "simulator-replace");
  await send(page, "Remove what I lost");
  await send(page, "Sign in again");
  await verifyWith(page, "Right code");
  await expectVerified(page);
});

scenario("help-desk-pass", async (page) => {
  await go(page, "Use backup code");
  await verifyWith(page, "The pass");
  await expectAccessible(page, "simulator-pass");
  await go(page, "Replace what you lost");
  await addNewApp(page);
  await send(page, "Remove what I lost");
});

scenario("account-recovery", async (page) => {
  await go(page, "I can't access my authenticator");
  await go(page, "Recover your account");
  await send(page, "Continue");
  await expectAccessible(page, "simulator-recover");
  await devices(page).getByRole("link", { name: "Open the link" }).click();
  await arriveAt(page, "Start the wait");
  await send(page, "Start recovery");
  await expect(devices(page)).toContainText("your account is being recovered");
  await send(page, "+7 days");
  await expectAccessible(page, "simulator-waited");
  await go(page, "Finish recovering your account");
  await send(page, "Continue");
  await addNewApp(page);
  await send(page, "Sign in again");
  await go(page, "Use backup code");
  await verifyWith(page, "Unused code");
  await expectVerified(page);
});

scenario("sign-in-code", async (page) => {
  await send(page, "E-mail me a code");
  await verifyWith(page, "Wrong code");
  await expect(problem(page)).toContainText("2 attempts left");
  await expectAccessible(page, "simulator-sign-in-code");
  await verifyWith(page, "Newest code");
  await expect(heading(page)).toHaveText("Check your authenticator");
  await verifyWith(page, "Right code");
  await expect(valueOf(page, "mfaLevel")).toHaveText("strong");
});

scenario("email-code", async (page) => {
  await send(page, "Delivery is down");
  await send(page, "Send code");
  await expect(problem(page)).toContainText("We could not send that");
  await expect(devices(page)).toContainText("No mail yet");
  await expect(stage(page).getByRole("timer")).toHaveCount(0);
  await send(page, "Delivery is down");
  await send(page, "Send code");
  await expectAccessible(page, "simulator-inbox");
  await send(page, "+10 min");
  await verifyWith(page, "Newest code");
  await expect(problem(page)).toContainText("Code expired");
  await send(page, "Send a new code");
  await verifyWith(page, "Newest code");
  await expect(valueOf(page, "mfaLevel")).toHaveText("basic");
});

scenario("sms-code", async (page) => {
  await send(page, "Send code");
  await expect(devices(page)).toContainText(/@localhost #\d{6}/);
  await send(page, "Send a new code");
  await expect(problem(page)).toContainText("Please wait");
  await verifyWith(page, "Wrong code");
  await expect(stage(page)).toContainText("2 attempts left");
  await verifyWith(page, "Newest code");
});

scenario("push", async (page) => {
  await send(page, "Send prompt");
  await expect(devices(page)).toContainText("Chrome · Windows, Hanoi, VN");
  await expectAccessible(page, "simulator-phone");
  await send(page, "Deny");
  await expect(problem(page)).toContainText("denied on the phone");
  await send(page, "Send a new prompt");
  await send(page, "+5 min");
  await expect(problem(page)).toContainText("did not answer in time");
  await expect(problem(page)).toContainText("1 attempt left");
  await send(page, "Send a new prompt");
  await devices(page)
    .getByLabel("Number on the page")
    .fill(await page.getByTestId("push-number").innerText());
  await send(page, "Approve");
  await expectVerified(page);
});

scenario("security-key", async (page) => {
  for (const [signs, left] of [
    ["Wrong", "2 attempts left"],
    ["Other origin", "1 attempt left"],
  ]) {
    await send(page, signs);
    await send(page, "Use security key");
    await expect(problem(page)).toContainText(left);
  }
  await send(page, "Good");
  await send(page, "Use security key");
  await arriveAt(page, "Sandbox dashboard");
  await send(page, "Sign in again");
  await send(page, "Cloned");
  await send(page, "Use security key");
  await expect(devices(page)).toContainText("Your security key may have been copied");
});

scenario("passkey", async (page) => {
  for (const [signs, told] of [
    ["Wrong", "That passkey was not accepted."],
    ["No PIN", "Give your password first"],
  ]) {
    await send(page, signs);
    await send(page, "Use a passkey");
    await expect(problem(page)).toContainText(told);
  }
  await expectAccessible(page, "simulator-passkey");
  await send(page, "Good");
  await send(page, "Use a passkey");
  await arriveAt(page, "Sandbox dashboard");
  await expect(valueOf(page, "mfaLevel")).toHaveText("strong");
});

scenario("stale-session", async (page) => {
  await send(page, "+10 min");
  await expect(problem(page)).toContainText("Your sign-in expired");
  await send(page, "Sign in");
  await verifyWith(page, "Right code");
  await arriveAt(page, "Newsroom");
});

scenario("cancel", async (page) => {
  await send(page, "Cancel");
  await expect(problem(page)).toHaveText("MFA required to continue.");
  await expect(valueOf(page, "state")).toHaveText("anonymous");
  await send(page, "Sign in");
});

scenario("network-error", async (page) => {
  await send(page, "Fail the next request");
  await send(page, "Haiphong");
  await verifyWith(page, "Right code");
  await expect(problem(page)).toContainText("We could not reach the site");
  await expect(page.locator("input[name=code]")).toHaveValue(/^\d{6}$/);
  await expectTicks(page, 1);
  await send(page, "Try again");
});

scenario("step-up", async (page) => {
  const headline = "Council votes <b>twice</b>";
  await page.getByLabel("Headline").fill(headline);
  await send(page, "Publish");
  await expect(stage(page)).toContainText("Verify once more to change an article.");
  await send(page, "Cancel");
  await expect(page.getByLabel("Headline")).toHaveValue(headline);
  await expect(valueOf(page, "state")).toHaveText("full");
  await send(page, "Publish");
  await verifyWith(page, "Right code");
  await movingOn(page, expect(stage(page)).toContainText("Published."));
  await expect(stage(page).getByRole("definition")).toHaveText(headline);
  await page.reload();
  await expect(page.getByText("ARTICLE_CHANGED")).toHaveCount(1);
});

scenario("admin-consent", async (page) => {
  await verifyWith(page, "Right code");
  await arriveAt(page, "Before you go in");
  await send(page, "I understand, continue");
  await page.reload();
  await expect(heading(page)).toHaveText("Admin console");
});

scenario("risk", async (page) => {
  await verifyWith(page, "Right code");
  await arriveAt(page, "Sandbox dashboard");
  await expect(devices(page)).toContainText("A new device signed in");
  await send(page, "Sign in again");
  await send(page, "London");
  await verifyWith(page, "Right code");
  await expect(stage(page)).toContainText("we need one more, different method");
  await send(page, "Firefox");
  await send(page, "Use security key");
  await expect(problem(page)).toContainText("We stopped this sign-in");
});

scenario(
  "adaptive-factor",
  async (page) => {
    await expect(heading(page)).toHaveText("Get a code by text");
    for (const button of ["London", "Cancel", "Sign in"]) await send(page, button);
    await expect(heading(page)).toHaveText("Use your security key");
    await send(page, "Use security key");
  },
  1,
);

scenario("trusted-device", async (page) => {
  await page.getByLabel("Remember this device for 30 days").check();
  await verifyWith(page, "Right code");
  await arriveAt(page, "Sandbox dashboard");
  await send(page, "Sign in again");
  await expect(valueOf(page, "factorTypes")).toHaveText("TRUSTED_DEVICE");
  await go(page, "Newsroom");
  await expect(stage(page)).toContainText("Verify once more to enter the newsroom.");
  await send(page, "Cancel");
  await go(page, "Security");
  await send(page, "Forget trusted devices");
  await send(page, "Sign in again");
});
