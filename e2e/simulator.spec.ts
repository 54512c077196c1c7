import { SCENARIO_IDS } from "#lib/simulator/scenarios";
import { expect, test } from "./support/fixtures.ts";
import {
  arriveAt,
  devices,
  expectPassed,
  go,
  openScenario,
  problem,
  region,
  send,
  stage,
  valueOf,
  verifyWith,
} from "./support/simulator.ts";
import { startTestSite } from "./support/site.ts";
import { expectAccessible, expectVerified, heading, hydrated, press, sessionOf } from "./support/steps.ts";

const currentStep = (page) => page.getByRole("list", { name: "Steps" }).locator("[aria-current=step]");

test("the walk-through opens at once, takes its four steps, and is no way in", async ({ page, site }) => {
  await openScenario(page);
  await expect(page).toHaveURL("/test/verify-mfa");
  await expect(currentStep(page)).toContainText("Prompt");
  await expect(stage(page).getByRole("timer")).toHaveText(/^Code expires in \d+s$/);
  // All but the walk-through itself.
  await expect(region(page, "All scenarios").getByRole("link")).toHaveCount(SCENARIO_IDS.length - 1);
  await expectAccessible(page, "simulator");

  await verifyWith(page, "Wrong code");
  await expect(problem(page)).toContainText("Invalid code. Please try again.2 attempts left");
  await expect(currentStep(page)).toContainText("Invalid code");
  await expectAccessible(page, "simulator-invalid");
  await verifyWith(page, "Wrong code");
  await verifyWith(page, "Wrong code");
  await expect(heading(page)).toBeFocused();
  await page.reload();
  await expect(stage(page).getByRole("timer")).toHaveText(/^4:5\d$/);
  await send(page, "+5 min");

  await go(page, "Try a different method");
  await expect(currentStep(page)).toContainText("Fallback");
  await go(page, "E-mail code");
  await send(page, "Send code");
  await verifyWith(page, "Newest code");
  await expectVerified(page);
  await arriveAt(page, "Sandbox dashboard");
  await expect(currentStep(page)).toContainText("Success");
  await expectPassed(page);
  await expectAccessible(page, "simulator-dashboard");

  expect(await sessionOf(page)).toEqual({ state: "anonymous" });
  const cookies = await page.context().cookies();
  expect(cookies).toMatchObject([{ name: "presspass_probe" }, { name: "presspass_sandbox", httpOnly: true }]);
  const accounts = { where: { email: { endsWith: "@sandbox.example" } } };
  expect(await (await site.runtime.openSchema("sandbox")).account.count(accounts)).toBeGreaterThan(0);
  expect(await site.services.db.account.count(accounts)).toBe(0);
  expect(site.mail.messages.filter(({ to }) => to.endsWith("@sandbox.example"))).toEqual([]);

  await send(page, "Reset");
  await expect(currentStep(page)).toContainText("Prompt");
  await expect(region(page, "What to do")).toContainText("0 of 5 done");
});

test("on a phone, whoever starts with the right code is led back, and taps through without scrolling", async ({
  otherBrowser,
}) => {
  const page = await otherBrowser({ viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true });
  const next = region(page, "Next step");
  async function tap(scope, name) {
    const control = scope.getByRole("button", { name, exact: true }).or(scope.getByRole("link", { name }));
    await expect(control).toBeInViewport({ ratio: 1 });
    await hydrated(page);
    expect(await page.evaluate(() => scrollY)).toBe(0);
    await control.tap();
  }
  await openScenario(page);
  await tap(next, "Right code");
  await tap(stage(page), "Verify");
  await tap(stage(page), "Continue");
  await expect(next).toContainText("For the steps that remain, press Sign in again");
  await expect(region(page, "What to do")).not.toContainText("0 of 5");
  await tap(stage(page), "Sign in again");
  for (const told of ["2 attempts left", "1 attempt left", "Too many failed attempts"]) {
    await tap(next, "Wrong code");
    await tap(stage(page), "Verify");
    await expect(problem(page)).toContainText(told);
  }
  await tap(next, "+5 min");
  await tap(stage(page), "Try a different method");
  await tap(stage(page), "Type one of the codes you saved");
  await tap(next, "Unused code");
  await tap(stage(page), "Verify");
  await expect(next).toContainText("All as expected.");
});

test("two visitors, one on a phone and in Vietnamese, do not disturb each other", async ({
  page,
  otherBrowser,
}) => {
  const other = await otherBrowser({
    locale: "vi",
    colorScheme: "dark",
    viewport: { width: 375, height: 667 },
  });
  await Promise.all([openScenario(page, "lockout"), openScenario(other, "lockout")]);
  expect(await other.evaluate(() => scrollY), "a phone starts at the instructions").toBe(0);
  for (let failure = 0; failure < 3; failure++) await verifyWith(page, "Wrong code");
  await send(page, "London");

  await other.reload();
  await expect(valueOf(other, "lockouts")).toHaveText("0");
  const [form, bench] = [region(other, "Trình duyệt mô phỏng"), region(other, "Thiết bị của bạn")];
  const { y, height } = await form.boundingBox();
  expect((await bench.boundingBox()).y).toBeGreaterThan(y + height);
  await expectAccessible(other, "simulator-vi-dark");
  await form.getByRole("link", { name: "Thử cách khác" }).click();
  await expect(heading(other)).toHaveText("Chọn một phương thức");
  await expect(heading(other)).toBeInViewport();
  await openScenario(other, "lockout");
  await bench.getByRole("button", { name: "Mã đúng" }).press("Enter");
  await other.keyboard.press("Enter");
  await expect(valueOf(other, "state")).toHaveText("full");

  await page.reload();
  await expect(problem(page)).toContainText("Verification is locked");
});

test("the simulator works without JavaScript, and says so when it is given no cookie", async ({
  otherBrowser,
  site,
}) => {
  const page = await otherBrowser({ javaScriptEnabled: false });
  await page.goto("/test/verify-mfa/time-sync");
  await press(devices(page), "Exact");
  await expect(page.getByRole("button", { name: "Exact", pressed: true })).toBeVisible();
  await page.locator("input[name=code]").fill(await page.getByTestId("authenticator-code").innerText());
  await press(page, "Verify");
  await expect(heading(page)).toHaveText("Sandbox dashboard");

  expect(await (await fetch(`${site.url}/test/verify-mfa/push`)).text()).toContain("needs a cookie");
  expect((await page.goto("/test/verify-mfa/no-such-flow")).status()).toBe(404);
});

test("in production mode the simulator is not there unless switched on", async () => {
  const production = { APP_URL: "https://news.example", HOST: "127.0.0.1", SECRET_KEYS: "k".repeat(32) };
  const sites = await Promise.all([
    startTestSite(production),
    startTestSite({ ...production, SIMULATOR_ENABLED: "true" }),
  ]);
  const headers = { cookie: "__Host-presspass_sandbox=a-visitor" };
  const paths = ["", "/basic", "/start", "/push/status", "/push/time"];
  const statuses = ({ env }) =>
    Promise.all(
      paths.map(async (path) => {
        const url = `http://127.0.0.1:${env.PORT}/test/verify-mfa${path}`;
        return (await fetch(url, { headers, redirect: "manual" })).status;
      }),
    );
  try {
    expect(await statuses(sites[0])).toEqual([404, 404, 404, 404, 404]);
    expect(await statuses(sites[1])).toEqual([200, 200, 303, 200, 200]);
  } finally {
    await Promise.all(sites.map((site) => site.stop()));
  }
});
