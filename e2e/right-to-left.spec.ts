// A small theme of machine-translated Arabic, on the narrowest phone. What it lacks falls back on English.
import path from "node:path";
import { expect, test } from "./support/fixtures.ts";
import { expectAccessible, heading, main, press } from "./support/steps.ts";

test.use({
  settings: {
    THEME_DIR: path.join(import.meta.dirname, "support/arabic-theme"),
    LANGUAGES: "ar,en",
    SIGN_UP: "false",
  },
  viewport: { width: 320, height: 640 },
  locale: "fr",
});

/** Where each character of `text` stands in an element, from the left edge of the page. */
const positionsOf = (element, text) =>
  element.evaluate((node, text) => {
    const walker = document.createTreeWalker(node, NodeFilter.SHOW_TEXT);
    while (!walker.nextNode().data.includes(text));
    const [words, range] = [walker.currentNode, document.createRange()];
    return [...text].map((_, index) => {
      range.setStart(words, words.data.indexOf(text) + index);
      range.setEnd(words, words.data.indexOf(text) + index + 1);
      return range.getBoundingClientRect().left;
    });
  }, text);

test("the layout is mirrored, while codes and e-mail addresses read left to right", async ({
  page,
  site,
}) => {
  // Without its own direction, an address that begins with digits would be shown in pieces.
  const account = await site.account({ email: "12-34@ab.example" });
  await page.goto("/sign-in?reason=signed-out");
  await expect(page.locator("html")).toHaveAttribute("dir", "rtl");
  await expect(main(page).locator(".notice").first()).toHaveCSS("border-right-width", "3px");
  const [label, toggle] = [
    page.getByText("كلمة المرور", { exact: true }),
    page.getByText("إظهار كلمة المرور"),
  ];
  expect((await toggle.boundingBox()).x).toBeLessThan(160);
  expect((await positionsOf(label, "ك"))[0]).toBeGreaterThan(160);
  await page.getByLabel("البريد الإلكتروني").fill(account.email);
  await page.getByLabel("كلمة المرور", { exact: true }).fill(account.password);
  for (const name of ["email", "password"])
    await expect(page.locator(`input[name=${name}]`)).toHaveCSS("direction", "ltr");
  await expectAccessible(page, "rtl-sign-in");
  await press(main(page), "دخول");

  await expect(page.locator("input[name=code]")).toHaveCSS("direction", "ltr");
  await expect(main(page)).toContainText(/لمدة .30 يومًا/);
  await page.locator("input[name=code]").fill(await site.freshCode(account));
  await expectAccessible(page, "rtl-verify");
  await press(page, "تحقق");
  await page.waitForURL("**/dashboard");
  const positions = await positionsOf(page.locator(".lede"), account.email);
  expect(positions).toEqual(positions.toSorted((a, b) => a - b));
  await expectAccessible(page, "rtl-dashboard");

  for (const control of await page.getByRole("banner").locator("a:not([href='#main']), button").all()) {
    expect((await control.boundingBox()).height, await control.innerText()).toBeGreaterThanOrEqual(44);
  }
  await press(page, "English");
  await expect(page.locator("html")).toHaveAttribute("dir", "ltr");
  await expect(heading(page)).toHaveText("Dashboard");
});

test("with sign-up closed, no page offers it", async ({ page }) => {
  for (const url of ["/", "/sign-in", "/sign-up"]) {
    await page.goto(url);
    await expect(page.locator("a[href^='/sign-up']")).toHaveCount(0);
  }
  await expect(heading(page)).toHaveText("Sign-up is closed");
  await expect(main(page).locator("form")).toHaveCount(0);
});
