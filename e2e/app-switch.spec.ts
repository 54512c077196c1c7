// One tab, and a switch to another app to fetch the code. The phone freezes the page, or discards and reloads it.
import { PHONE } from "../tests/support/accounts.ts";
import { expect, test } from "./support/fixtures.ts";
import { expectVerified, follow, givePassword, hydrated, press } from "./support/steps.ts";

test.use({ viewport: { width: 375, height: 667 } });

const ARTICLE = "/articles/where-the-repair-budget-went";
const mailedCode = async (site, account, subject) =>
  /^\d{6,8}$/m.exec((await site.mailTo(account, subject)).text)[0];

async function askFor(page, account, method) {
  await givePassword(page, account);
  await page.waitForURL("**/verify-mfa");
  await page.goto(`/verify-mfa?method=${method}`);
  if (method === "SMS" || method === "EMAIL") await press(page, "Send code");
}

const WAYS = {
  "an authenticator app": ["TOTP", (site, account) => site.code(account)],
  "a text": ["SMS", (site) => /^\d{6}/.exec(site.sms.messages.at(-1).text)[0]],
  "an e-mail code": ["EMAIL", (site, account) => mailedCode(site, account, /code/i)],
  "a backup code": ["RECOVERY_CODE", (_site, account) => account.recoveryCodes[0]],
  "a sign-in code": [null, (site, account) => mailedCode(site, account, /sign-in code/)],
};

for (const [name, [method, fetchCode]] of Object.entries(WAYS)) {
  test(`fetching ${name} in another app ends on the article`, async ({ page, site }) => {
    const also = [{ type: "EMAIL" }, { type: "SMS", secret: PHONE }];
    const account = await site.account(method ? { also } : { withTotp: false });
    await page.goto(ARTICLE);
    if (method) await askFor(page, account, method);
    else {
      await page.getByLabel("E-mail address").fill(account.email);
      await press(page, "E-mail me a code");
    }
    const field = page.locator("input[name=code]");
    await field.waitFor();
    await site.advance(90);
    await page.reload();
    await hydrated(page);

    await field.fill(await fetchCode(site, account));
    const phone = await page.context().newCDPSession(page);
    for (const state of ["frozen", "active"]) await phone.send("Page.setWebLifecycleState", { state });
    await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
    await field.press("Enter");
    if (method) {
      await expectVerified(page);
      await follow(page, "Continue");
    }
    await expect(page).toHaveURL(ARTICLE);
  });
}
