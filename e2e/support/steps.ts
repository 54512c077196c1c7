import { expect } from "@playwright/test";

export { expectAccessible } from "./accessibility.ts";
export { movingOn } from "./held-redirect.ts";

export const main = (page) => page.getByRole("main");
export const alert = (page) => main(page).getByRole("alert");
export const heading = (page) => page.getByRole("heading", { level: 1 });
export const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();
export const follow = (scope, name) => scope.getByRole("link", { name }).click();

/** Waits until React has taken over the page, for a test that depends on its scripts. */
export const hydrated = (page) =>
  page.waitForFunction(() =>
    Object.keys(document.querySelector("main") ?? {}).some((key) => key.startsWith("__react")),
  );

export async function givePassword(page, { email, password }) {
  await page.getByLabel("E-mail address").fill(email);
  await page.getByLabel("Password", { exact: true }).fill(password);
  await press(main(page), "Sign in");
}

/** Signs in through the form as far as the verification screen. */
export async function reachVerification(page, account, from = "/sign-in") {
  await page.goto(from);
  await givePassword(page, account);
  await page.waitForURL("**/verify-mfa");
}

export async function giveCode(page, code) {
  await page.locator("input[name=code]").fill(code);
  const answered = page.waitForResponse((response) => response.request().method() === "POST");
  await press(page, "Verify");
  await answered;
  await expect(page.locator("[aria-disabled=true]")).toHaveCount(0);
}

export const expectVerified = (page) => expect(heading(page)).toHaveText("Verification successful.");

/** Answers the verification or step-up on screen with a fresh code, and waits for the automatic redirect. */
export async function passVerification(page, site, account) {
  await page.waitForURL("**/verify-mfa*");
  await giveCode(page, await site.freshCode(account));
  await page.waitForURL((url) => url.pathname !== "/verify-mfa");
}

export const post = (page, path, data = {}) => page.request.post(path, { data });

/** A full session by way of the API, for tests about something else. */
export async function signInFully(page, site, account) {
  await post(page, "/api/auth/sign-in", { email: account.email, password: account.password });
  if (!account.totpSecret) return;
  const answer = await post(page, "/api/mfa/verify", {
    factorType: "TOTP",
    code: await site.freshCode(account),
  });
  expect(await answer.json()).toMatchObject({ outcome: "SUCCESS" });
}

export const sessionOf = async (page) => (await page.request.get("/api/session")).json();
