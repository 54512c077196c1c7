import { startApple } from "../tests/support/apple.ts";
import { startIdentityProvider } from "../tests/support/identity-provider.ts";
import { test as base, expect } from "./support/fixtures.ts";
import { stepUpByMail } from "./support/mailed.ts";
import {
  alert,
  expectAccessible,
  follow,
  heading,
  hydrated,
  main,
  passVerification,
  press,
  sessionOf,
} from "./support/steps.ts";

// The site is on localhost and the provider on 127.0.0.1, so to the browser they are two sites.
const test = base.extend({
  provider: [
    async ({}, use) => {
      const provider = await startIdentityProvider();
      await use(provider);
      provider.close();
    },
    { scope: "worker" },
  ],
  apple: [
    async ({}, use) => {
      const apple = await startApple();
      await use(apple);
      apple.close();
    },
    { scope: "worker" },
  ],
  settings: [
    ({ provider, apple }, use) =>
      use({
        ...provider.env,
        ...apple.env,
        OIDC_PROVIDERS: "apple",
        TERMS_URL: "https://paper.example/terms",
      }),
    { scope: "worker" },
  ],
});

test.beforeAll(({ provider, site }) => {
  provider.register(site.url);
  site.secrets.add(provider.env.OIDC_CLIENT_SECRET);
});

const toProvider = (page) => press(page, "Continue with Newsroom ID");

async function logIn(page, { sub }) {
  await page.getByLabel("User").fill(sub);
  await press(page, "Log in");
}

test("single sign-on outlasts an outage and a refusal, then asks for the factor", async ({
  page,
  site,
  provider,
}) => {
  const editor = await site.account({ role: "editor" });
  await page.goto("/dashboard?edition=late");
  await hydrated(page);
  await expectAccessible(page, "sign-in-sso");
  provider.mode = "down";
  await toProvider(page);
  await expect(alert(page)).toContainText("We could not reach Newsroom ID");
  await expectAccessible(page, "sso-down");

  provider.mode = "up";
  await toProvider(page);
  await press(page, "Refuse");
  await expect(alert(page)).toContainText("Newsroom ID did not sign you in");

  await toProvider(page);
  await logIn(page, provider.person({ email: editor.email }));
  await page.waitForURL("**/verify-mfa*");
  expect(await sessionOf(page)).toMatchObject({ state: "partial" });
  await passVerification(page, site, editor);
  await expect(page).toHaveURL("/dashboard?edition=late");
  expect(await sessionOf(page)).toMatchObject({ state: "full", mfaLevel: "strong", userId: editor.id });
  await site.mailTo(editor, /Single sign-on was linked/);

  await page.goto("/account/security");
  await follow(page, "Manage link");
  await expectAccessible(page, "account-sso");
  await press(page, "Unlink Newsroom ID");
  await passVerification(page, site, editor);
  await expect(main(page)).toContainText("Newsroom ID is unlinked.");
  await site.mailTo(editor, /unlinked/);
});

test("with no JavaScript a newcomer signs on, and later steps up by doing so again", async ({
  site,
  provider,
  otherBrowser,
}) => {
  const page = await otherBrowser({ javaScriptEnabled: false });
  const person = provider.person();
  await page.goto("/sign-in");
  await toProvider(page);
  await logIn(page, person);
  await expect(page).toHaveURL("/dashboard");

  await site.advance(301);
  await page.goto("/account/security");
  await press(page, "Add an authenticator app");
  await expect(heading(page)).toHaveText("Sign in once more");
  await toProvider(page);
  await logIn(page, person);
  await expect(page).toHaveURL("/account/security");
  await press(page, "Add an authenticator app");
  await expect(page.getByTestId("totp-key")).toBeVisible();
});

test("a reader links Apple under a hidden address, signs in with it, and leaves", async ({
  page,
  site,
  provider,
  apple,
}) => {
  const [person, hidden] = [provider.person(), apple.person()];
  async function passApple() {
    await logIn(page, hidden);
    await press(page, "Continue");
  }
  await page.goto("/sign-up?returnTo=/account/sso");
  await expect(main(page).getByRole("link", { name: /terms/i })).toBeVisible();
  await expectAccessible(page, "sign-up-providers");
  await toProvider(page);
  await logIn(page, person);
  await press(page, "Link Apple");
  await follow(page, "E-mail me a code");
  await stepUpByMail(page, site, person);
  await passApple();
  await expect(main(page)).toContainText("Apple is linked");
  await expectAccessible(page, "account-sso-several");

  await page.request.post("/api/auth/sign-out", { data: {} });
  await page.goto("/account/delete");
  await press(page, "Continue with Apple");
  await passApple();
  await page.getByLabel("I understand that this cannot be undone").check();
  await press(page, "Delete my account");
  await expect(heading(page)).toHaveText("Sign in once more");
  await toProvider(page);
  await logIn(page, person);
  await expect(heading(page)).toHaveText("Your account is deleted");
  await expectAccessible(page, "account-deleted");
  await site.mailTo(person, /was deleted/);
});
