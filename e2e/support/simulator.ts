import { expect } from "@playwright/test";
import { expectNoHunting } from "./first-screen.ts";
import { heading, hydrated, movingOn, press } from "./steps.ts";

export const region = (page, name) => page.getByRole("region", { name, exact: true });
export const stage = (page) => region(page, "Simulated browser");
export const devices = (page) => region(page, "Your devices");
export const problem = (page) => stage(page).getByRole("alert");
export const valueOf = (page, name) => page.locator(`dt:text-is("${name}") + dd`);

export async function openScenario(page, id = "") {
  await page.goto(id ? `/test/verify-mfa/${id}` : "/test/verify-mfa");
  await hydrated(page);
}

/** Presses a button that posts, and waits until the page has taken the answer in. */
export async function send(page, name) {
  await expectNoHunting(page, name);
  const answered = page.waitForResponse((response) => response.request().method() === "POST");
  // On a phone, the instruction repeats the buttons that it names.
  await page.getByRole("main").getByRole("button", { name, exact: true }).first().click();
  await answered;
  await expect(page.locator("[aria-disabled=true]")).toHaveCount(0);
}

export async function go(page, name) {
  await expectNoHunting(page, name);
  const loaded = page.waitForEvent("load");
  await stage(page).getByRole("link", { name }).click();
  await loaded;
  await hydrated(page);
}

/** Has the open device fill the form, and sends it. */
export async function verifyWith(page, button) {
  await expectNoHunting(page, button);
  await press(devices(page), button);
  await send(page, "Verify");
}

/** Waits for the success page to move on by itself. */
export async function arriveAt(page, title) {
  await movingOn(page, expect(heading(page)).toHaveText(title));
  await hydrated(page);
}

export const expectTicks = (page, count) =>
  expect(region(page, "What to do").getByRole("img", { name: "Done" })).toHaveCount(count);

export async function expectPassed(page) {
  await expect(region(page, "What to do")).toContainText("All as expected.");
  await expectNoHunting(page);
}
