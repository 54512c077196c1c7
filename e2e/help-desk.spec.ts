import { deleteOnRequest } from "#lib/admin/delete-on-request";
import { suspend } from "#lib/admin/suspend";
import { totpCode } from "#lib/mfa/factors/totp";
import { systemContext } from "#lib/model/context";
import { countFailure, ipThrottle } from "#lib/throttle/back-off";
import { newAddress } from "../tests/support/addresses.ts";
import { enterConsole, lockOut } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { section } from "./support/security.ts";
import {
  alert,
  expectAccessible,
  expectVerified,
  follow,
  giveCode,
  heading,
  hydrated,
  main,
  passVerification,
  post,
  press,
  reachVerification,
  sessionOf,
} from "./support/steps.ts";

const PASSWORD = "seven herons read the late edition";

const panel = (page) => section(page, "Signing in");
const linkIn = (mail) => /http\S+token=\S+/.exec(mail.text)[0];
const byCommand = (site) => systemContext(site.services, "command");
const signIn = async (page, { email, password }) =>
  (await (await post(page, "/api/auth/sign-in", { email, password })).json()).outcome;

async function findAccount(page, text, email = text) {
  await page.goto(`/admin/accounts?q=${encodeURIComponent(text)}`);
  await follow(page, email);
  await expect(heading(page)).toHaveText(email);
}

async function issuePass(page, site, agent) {
  await follow(page, "Issue a pass…");
  await expectAccessible(page, "desk-pass");
  await press(page, "Verify and issue a pass");
  await passVerification(page, site, agent);
  const pass = await main(page).locator("code").innerText();
  site.secrets.add(pass).add(pass.replaceAll("-", ""));
  return pass;
}

test("help-desk-pass: support staff get a reader whose phone is lost back in, and on to a new app", async ({
  page,
  site,
  otherBrowser,
}) => {
  const reader = await site.account();
  const phone = await otherBrowser();
  await lockOut(phone, site, reader);
  const agent = await enterConsole(page, site, "/admin/accounts?state=locked", "support");
  await expectAccessible(page, "desk-search");
  await follow(page, reader.email);
  await expect(panel(page)).toContainText("Verification is locked");
  await expect(panel(page)).toContainText("Then: Authenticator app or Backup code");
  await expectAccessible(page, "desk-locked");
  await press(page, "Unlock");
  await expect(panel(page)).toContainText("The account is unlocked");

  const pass = await issuePass(page, site, agent);
  await expectAccessible(page, "desk-pass-issued");
  await site.mailTo(reader, /issued a pass/);
  await page.reload();
  await expect(main(page)).not.toContainText(pass);

  await reachVerification(phone, reader);
  await follow(phone, "Use backup code");
  await giveCode(phone, pass.toLowerCase());
  await expectVerified(phone);
  await expectAccessible(phone, "desk-pass-used");
  await follow(phone, "Replace what you lost");
  await press(phone, "Add an authenticator app");
  const secret = (await phone.getByTestId("totp-key").innerText()).replaceAll(" ", "");
  await phone.locator("input[name=code]").fill(totpCode(secret, site.now()));
  await press(phone, "Confirm");
  await press(phone, "Remove what I lost");
  await expect(section(phone, "Your methods").getByRole("listitem")).toHaveCount(1);

  await follow(page, "Back to the account");
  await expect(panel(page)).toContainText("Nothing that we can see");
  await expect(section(page, "Mail and texts")).toContainText("Security notice by e-mail Sent");
});

test("support staff mend a forgotten password, barred e-mail codes and an IP address's wait", async ({
  page,
  site,
  otherBrowser,
}) => {
  const ip = "198.51.100.27";
  const reader = await site.account({ withTotp: false, also: [{ type: "EMAIL" }] });
  const phone = await otherBrowser({ extraHTTPHeaders: { "x-forwarded-for": ip } });
  const agent = await enterConsole(page, site, "/admin", "support");

  for (let time = 0; time < 5; time++) await signIn(phone, { ...reader, password: "wrong" });
  await findAccount(page, reader.email);
  await expect(panel(page)).toContainText("The password must wait");
  await expect(panel(page)).toContainText("The last try had a wrong password");
  await press(page, "Send a reset link");
  await phone.goto(linkIn(await site.mailTo(reader, /Reset your password/)));
  await phone.locator("input[name=password]").fill((reader.password = PASSWORD));
  await main(phone).locator("button[type=submit]").click();
  await phone.waitForURL("**/sign-in*");

  // The browser that reset the password is exempt from the wait, so the reader now tries another.
  const laptop = await otherBrowser({ extraHTTPHeaders: { "x-forwarded-for": ip } });
  const throttle = { ...ipThrottle({ ...site.services, visitor: { ip } }), limit: 1 };
  await countFailure(site.services, throttle);
  expect(await signIn(laptop, reader)).toBe("THROTTLED");
  await page.reload();
  await expect(panel(page)).toContainText("came from the network 198.51.100.0");
  await expect(panel(page)).toContainText("E-mail codes are switched off");
  await expectAccessible(page, "desk-ip-and-barred");
  await press(page, "Lift this wait");
  await expect(panel(page)).toContainText("wait is lifted");

  const code = await issuePass(page, site, agent);
  expect(await signIn(laptop, reader)).toBe("MFA_REQUIRED");
  await post(laptop, "/api/mfa/verify", { factorType: "RECOVERY_CODE", code });
  expect(await sessionOf(laptop)).toMatchObject({ state: "full" });
  await follow(page, "Back to the account");
  await expect(panel(page)).toContainText("Then: E-mail code");
});

test("to support staff there are no staff, and none of an admin's controls", async ({ page, site }) => {
  const [editor, reader, gone] = [
    await site.account({ role: "editor" }),
    await site.account(),
    await site.account(),
  ];
  await suspend(byCommand(site), reader, "command");
  await deleteOnRequest(byCommand(site), gone, "command");
  await enterConsole(page, site, `/admin/accounts/${reader.id}`, "support");
  await expect(panel(page)).toContainText("Only an admin can mend this");
  await expect(main(page).getByRole("button")).toHaveText(["Sign out everywhere", "Lift its wait"]);
  await expect(main(page).getByRole("navigation").getByRole("link")).toHaveText([
    "Overview",
    "Accounts",
    "Audit log",
  ]);

  await hydrated(page);
  await section(page, "Sessions")
    .locator("input[name=account]")
    .evaluate((input, id) => (input.value = id), editor.id);
  await press(page, "Sign out everywhere");
  await expect(alert(page)).toContainText("That account does not exist");
  for (const path of ["", "/pass"])
    expect((await page.request.get(`/admin/accounts/${editor.id}${path}`)).status()).toBe(404);
  for (const path of [`/admin/accounts?role=editor&q=${editor.id}`, "/admin/audit?event=ACCOUNT_CREATED"]) {
    await page.goto(path);
    await expect(main(page)).not.toContainText(editor.email);
  }

  await page.goto(`/admin/accounts?q=${gone.id}`);
  await expect(heading(page)).toHaveText("Deleted account");
  await expectAccessible(page, "desk-tombstone");
});

test("an admin moves an account to a new address, and it is then found by the old one", async ({
  page,
  site,
  otherBrowser,
}) => {
  const [reader, moved] = [await site.account(), { email: newAddress() }];
  const admin = await enterConsole(page, site, `/admin/accounts/${reader.id}`);
  await follow(page, "Move to a new address…");
  await page.getByLabel("New e-mail address").fill(moved.email);
  await expectAccessible(page, "desk-move");
  await press(page, "Verify and send the confirmation");
  await passVerification(page, site, admin);
  await expect(main(page)).toContainText(`moves to ${moved.email}`);
  await site.mailTo(reader, /being moved/);

  const phone = await otherBrowser({ javaScriptEnabled: false });
  await phone.goto(linkIn(await site.mailTo(moved, /Confirm your new address/)));
  await press(phone, "Confirm this address");
  await expect(heading(phone)).toHaveText("Your account has moved");

  await findAccount(page, reader.email, moved.email);
  await expect(panel(page)).toContainText(`${reader.email} no longer signs in`);
  await expectAccessible(page, "desk-moved");
});

test("an admin invites a colleague, and is asked before suspending or demoting themselves", async ({
  page,
  site,
  otherBrowser,
}) => {
  const colleague = { email: newAddress() };
  const admin = await enterConsole(page, site, "/admin/accounts/invite");
  await page.getByLabel("E-mail address").fill(colleague.email);
  await page.getByLabel("Role").selectOption("admin");
  await expectAccessible(page, "desk-invite");
  await press(page, "Verify and invite");
  await passVerification(page, site, admin);
  await expect(main(page)).toContainText("An invitation is on its way");

  const laptop = await otherBrowser();
  await laptop.goto(linkIn(await site.mailTo(colleague, /You are invited/)));
  await expectAccessible(laptop, "desk-invitation");
  await laptop.locator("input[name=password]").fill(PASSWORD);
  await press(laptop, "Continue");
  await laptop.waitForURL("**/account/security?*");

  await page.goto(`/admin/accounts/${admin.id}`);
  await press(page, "Suspend the account");
  await expect(section(page, "Suspension")).toContainText("This is your own account");
  const role = section(page, "Role");
  await role.getByRole("combobox").selectOption("editor");
  await press(page, "Change role");
  await expect(role).toContainText("This is your own account");
  await expect(role.getByRole("combobox")).toHaveValue("admin");
  await role.getByRole("combobox").selectOption("editor");
  await role.getByRole("checkbox").check();
  await press(page, "Change role");
  await expect(heading(page)).toHaveText("Sign in");
  expect((await site.outcomes(admin)).at(-1)).toBe("ROLE_CHANGED");
});
