import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ACCEPT, enterConsole, lockOut } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import {
  alert,
  expectAccessible,
  follow,
  givePassword,
  heading,
  main,
  passVerification,
  post,
  press,
  sessionOf,
  signInFully,
} from "./support/steps.ts";
import { COMPILE_CACHE } from "../tests/support/compile-cache.ts";

const section = (page, name) => page.getByRole("region", { name, exact: true });
const rows = (page) => main(page).locator("tbody tr");
const signIn = (page, { email, password }) => post(page, "/api/auth/sign-in", { email, password });

test("cancelling the step-up of a console form leaves the console, and does nothing", async ({
  page,
  site,
}) => {
  const reader = await site.account();
  const admin = await enterConsole(page, site, `/admin/accounts/${reader.id}`);
  await site.advance(301);
  await section(page, "Role").getByRole("combobox").selectOption("editor");
  await section(page, "Role").getByRole("button").click();
  await page.waitForURL("/verify-mfa*");
  await press(page, "Cancel");
  await page.waitForURL("/dashboard");
  expect(await site.outcomes(reader)).not.toContain("ROLE_CHANGED");

  await page.goto(`/admin/accounts/${reader.id}`);
  await passVerification(page, site, admin);
  await expect(section(page, "Role").getByRole("combobox")).toHaveValue("reader");
});

test("admin-consent: the console asks once per sign-in, and the answer is audited", async ({
  page,
  site,
}) => {
  const admin = await site.account({ role: "admin" });
  const consents = async () => (await site.outcomes(admin)).filter((outcome) => outcome === "ADMIN_CONSENT");
  await page.goto("/admin/audit?event=staff");
  await givePassword(page, admin);
  await passVerification(page, site, admin);
  await expect(heading(page)).toHaveText("Before you go in");
  await expectAccessible(page, "admin-consent");
  expect(await consents()).toHaveLength(0);

  await press(page, ACCEPT);
  await page.waitForURL("/admin/audit?event=staff");
  await expect(rows(page).first()).toContainText("Admin notice acknowledged");
  await expect(rows(page).first()).toContainText(admin.email);
  await page.goto("/admin/consent?returnTo=//elsewhere.invalid");
  await expect(page).toHaveURL("/admin");
  expect(await consents()).toHaveLength(1);

  await signInFully(page, site, admin);
  await page.goto("/admin");
  await expect(heading(page)).toHaveText("Before you go in");
});

test("an admin sees a lockout, then unlocks, signs out, promotes and resets its account", async ({
  page,
  site,
  otherBrowser,
}) => {
  const reader = await site.account();
  const phone = await otherBrowser();
  const admin = await enterConsole(page, site, "/admin?period=month");
  const lockouts = page.locator("[data-series=lockouts] strong");
  const before = Number(await lockouts.innerText());
  await lockOut(phone, site, reader);
  await page.reload();
  await expect(lockouts).toHaveText(String(before + 1));
  await page.getByText("Show these figures as a table").click();
  await expect(section(page, "Verifications").locator("tbody tr")).toHaveCount(30);
  await expectAccessible(page, "admin-overview");

  await follow(page, "Lockouts");
  await expect(rows(page).first()).toContainText(reader.email);
  await page.getByLabel("E-mail address or account ID").fill(reader.email);
  await page.getByLabel("Event", { exact: true }).selectOption("Failures");
  await press(page, "Filter");
  await expect(rows(page)).toHaveCount(5);
  await expectAccessible(page, "admin-audit");
  await page.getByLabel("E-mail address or account ID").fill("nobody");
  await press(page, "Filter");
  await expect(alert(page)).toContainText("No account has that address");

  await follow(main(page), "Accounts");
  await page.getByLabel("Find an account").fill(` ${reader.email.slice(0, 13).toUpperCase()}`);
  await press(page, "Search");
  await expect(rows(page)).toHaveText([/Locked/]);
  await expectAccessible(page, "admin-accounts");
  await follow(page, reader.email);
  await expect(section(page, "Signing in")).toContainText("Verification is locked");
  await expect(section(page, "Methods")).toContainText("Authenticator app");
  await expectAccessible(page, "admin-account");

  await press(page, "Unlock");
  await expect(section(page, "Signing in")).toContainText("The account is unlocked");
  await expect(section(page, "Signing in")).not.toContainText("Verification is locked");
  await signInFully(phone, site, reader);
  await press(page, "Sign out everywhere");
  await expect(section(page, "Sessions")).toContainText("No sessions");
  expect(await sessionOf(phone)).toEqual({ state: "anonymous" });

  // The verification has aged by the time the form is sent, so the choice waits out a step-up.
  await page.getByLabel("This account's role").selectOption("Editor");
  await site.advance(301);
  await press(page, "Change role");
  await passVerification(page, site, admin);
  await expect(section(page, "Role")).toContainText("The role is now Editor");
  await expect(page.getByLabel("This account's role")).toHaveValue("editor");

  await follow(page, "Reset two-step verification");
  await expect(heading(page)).toHaveText("Reset two-step verification?");
  await expectAccessible(page, "admin-reset");
  await press(page, "Verify and reset");
  await page.waitForURL("/verify-mfa*");
  expect(await site.outcomes(reader)).not.toContain("MFA_RESET");
  await passVerification(page, site, admin);
  await expect(section(page, "Methods")).toContainText("No two-step verification is set up");
  await expect(rows(page).first()).toContainText(`By ${admin.email}`);

  const done = (await site.events(reader)).filter(({ details }) => details.by === admin.id);
  expect(done.map(({ outcome }) => outcome)).toEqual([
    "UNLOCKED",
    "SESSIONS_ENDED",
    "ROLE_CHANGED",
    "MFA_RESET",
  ]);
  for (const subject of [/unlocked/, /signed out everywhere/, /role was changed/, /was reset/]) {
    await site.mailTo(reader, subject);
  }
  expect((await (await signIn(phone, reader)).json()).redirectTo).toMatch(/^\/account\/security/);

  await page.emulateMedia({ colorScheme: "dark" });
  await page.goto("/admin");
  await press(page, "Tiếng Việt");
  await expect(heading(page)).toHaveText("Số liệu");
  await expectAccessible(page, "admin-overview-vi-dark");
});

test("a reset works without JavaScript, and an admin who resets themselves is signed out", async ({
  site,
  otherBrowser,
}) => {
  const page = await otherBrowser({ javaScriptEnabled: false });
  const admin = await enterConsole(page, site, "/admin/accounts");
  await page.goto(`/admin/accounts/${admin.id}/reset-mfa`);
  await press(page, "Verify and reset");
  await passVerification(page, site, admin);
  await expect(main(page)).toContainText("You are verified");
  await press(page, "Verify and reset");
  await expect(heading(page)).toHaveText("Sign in");
  expect((await site.outcomes(admin)).at(-1)).toBe("MFA_RESET");
});

test("the commands unlock a locked-out admin, issue a pass and reset them while the site runs", async ({
  page,
  site,
}) => {
  const admin = await site.account({ role: "admin" });
  const env = { PATH: process.env.PATH, ...site.env };
  const run = (...words) =>
    promisify(execFile)(process.execPath, ["cli/main.ts", "user", ...words], {
      env: { ...COMPILE_CACHE, ...env },
    });
  await lockOut(page, site, admin);

  expect((await run("unlock", "--email", admin.email)).stdout).toContain("is unlocked");
  const { pass, expiresAt } = JSON.parse((await run("pass", "--email", admin.email, "--json")).stdout);
  expect(Date.parse(expiresAt) - Date.now()).toBeGreaterThan(3_000_000);
  // The command goes by the real clock, which other tests have left behind.
  await site.services.db.$executeRaw`
    UPDATE accounts SET pass = jsonb_set(pass, '{expiresAt}', to_jsonb(${site.now() + 60_000}::float8)) WHERE id = ${admin.id}::uuid`;
  await signIn(page, admin);
  await post(page, "/api/mfa/verify", { factorType: "RECOVERY_CODE", code: pass });
  expect(await sessionOf(page)).toMatchObject({ state: "full", mfaLevel: "strong" });
  await run("reset-mfa", "--email", admin.email);
  expect(await sessionOf(page)).toEqual({ state: "anonymous" });
  expect((await site.events(admin)).at(-1)).toMatchObject({
    outcome: "MFA_RESET",
    details: { by: "command" },
  });
  await site.mailTo(admin, /was reset/);
  await expect.poll(site.log).toMatch(/"outcome":"MFA_RESET".*presspass command/);
});
