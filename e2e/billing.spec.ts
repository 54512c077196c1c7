// The billing system here is the example in docs/connecting/billing.md, run as it stands.
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, test as base } from "./support/fixtures.ts";
import { askForCode, linkIn, newestCode, stepUpByMail } from "./support/mailed.ts";
import { section } from "./support/security.ts";
import { expectAccessible, follow, giveCode, heading, main, press, signInFully } from "./support/steps.ts";

const ARTICLE = "/articles/where-the-repair-budget-went";
const SUBSCRIBE_URL = "https://www.example.com/subscribe";
const WEBHOOK_SECRET = `whsec_${randomBytes(32).toString("base64")}`;

let onWebhook = (_request, response) => response.end();
const receiver = createServer((request, response) => onWebhook(request, response));

const test = base.extend({
  settings: [
    async ({}, use) => {
      await new Promise((ready) => receiver.listen(0, "127.0.0.1", ready));
      const WEBHOOK_URL = `http://127.0.0.1:${receiver.address().port}`;
      await use({ PAPER_ENTITLEMENT: "digital", SUBSCRIBE_URL, WEBHOOK_URL, WEBHOOK_SECRET });
      receiver.close();
    },
    { scope: "worker" },
  ],
});

async function startExample(site, key) {
  Object.assign(process.env, {
    PRESSPASS_URL: site.url,
    PRESSPASS_KEY: key,
    PRESSPASS_WEBHOOK_SECRET: WEBHOOK_SECRET,
  });
  const [, code] = /```js\n([^]+?)```/.exec(readFileSync("docs/connecting/billing.md", "utf8"));
  const resolved = code.replace(
    '"standardwebhooks"',
    JSON.stringify(import.meta.resolve("standardwebhooks")),
  );
  const billing = await import(`data:text/javascript,${encodeURIComponent(resolved)}`);
  onWebhook = billing.onWebhook;
  return billing;
}

test("billing creates a reader, grants and withdraws an entitlement, and hears of the deletion", async ({
  page,
  site,
  otherBrowser,
}) => {
  const admin = await otherBrowser();
  await signInFully(admin, site, await site.account({ role: "admin" }));
  await admin.goto("/admin/api-keys");
  await press(admin, "I understand, continue");
  await admin.getByLabel("Name").fill("Billing");
  await press(admin, "Create key");
  const key = await main(admin).locator("code").textContent();
  site.secrets.add(key);
  await expectAccessible(admin, "api-key-created");
  const billing = await startExample(site, key);

  const reader = { email: `${crypto.randomUUID()}@example.com` };
  await billing.subscribe("cus_1", reader.email, "Mai Trần");
  const [accounts, where] = [site.services.db.account, { email: reader.email }];
  await accounts.update({ where, data: { externalId: "imported-7" } });
  await billing.subscribe("cus_1", reader.email, "Mai Trần");
  expect(await accounts.findUnique({ where })).toMatchObject({ externalId: "imported-7" });
  await page.goto(linkIn(await site.mailTo(reader, /^Welcome/)));
  await askForCode(page, reader);
  await giveCode(page, newestCode(site, reader));
  await page.waitForURL("/dashboard");
  await page.goto(ARTICLE);
  const headline = await heading(page).textContent();
  expect(headline).toMatch(/repair budget/i);

  await billing.cancel("cus_1");
  await page.reload();
  await expect(heading(page)).toHaveText("This needs a subscription");
  await expect(main(page).getByRole("link", { name: "Subscribe", exact: true })).toHaveAttribute(
    "href",
    SUBSCRIBE_URL,
  );
  await expectAccessible(page, "needs-subscription");

  await admin.goto(`/admin/accounts/${billing.customers.get("cus_1")}`);
  await expect(main(admin)).toContainText("By the API key “Billing”");
  const save = async (names) => {
    await admin.getByLabel("Entitlements").fill(names);
    await press(admin, "Save entitlements");
  };
  await save("digital!");
  await expect(section(admin, "Grant or withdraw").getByRole("alert")).toContainText("Give up to 32 names");
  await save("Digital, print");
  await expect(section(admin, "Subscription")).toContainText("digital, print");
  await expectAccessible(admin, "account-subscription");
  await follow(page, "I have just subscribed");
  await expect(heading(page)).toHaveText(headline);

  await page.goto("/account/delete");
  await expect(main(page)).toContainText(/with:\s*The e-mail address.*does not cancel your subscription/);
  await expectAccessible(page, "delete-with-subscription");
  await page.getByRole("checkbox").check();
  await press(page, "Delete my account");
  await page.waitForURL("/verify-mfa*");
  await stepUpByMail(page, site, reader);
  await expect(heading(page)).toHaveText("Your account is deleted");
  await expect.poll(() => billing.customers.size).toBe(0);

  await admin.goto("/admin/api-keys");
  await expect(main(admin)).not.toContainText(key);
  await follow(admin, "Remove Billing");
  await expectAccessible(admin, "api-key-remove");
  await press(admin, "Remove for good");
  await expect(main(admin)).toContainText("The key is removed.");
  await expect(billing.subscribe("cus_2", reader.email)).rejects.toThrow("valid API key");
  expect((await admin.request.get("/api/admin/accounts")).status(), "an admin's session").toBe(401);
});
