import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";

const AXE_SOURCE = readFileSync(new URL(import.meta.resolve("axe-core/axe.min.js")), "utf8");

/** Screens that passed in this worker. The same markup with the same styles would only pass again. */
const passed = new Set();

/** Runs in the page. Describes all that decides how it looks, leaving out the random ids and tokens. */
function describeScreen() {
  const copy = document.documentElement.cloneNode(true);
  for (const unseen of copy.querySelectorAll("script, input[type=hidden]")) unseen.remove();
  const markup = copy.outerHTML.replace(/ nonce="[^"]*"|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, "");
  const media = ["(prefers-color-scheme: dark)", "(forced-colors: active)", "print"];
  return [innerWidth, ...media.map((query) => matchMedia(query).matches), markup].join();
}

async function findViolations(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(`${AXE_SOURCE}; null`);
  return page.evaluate(async () => {
    // Every rule runs. `resultTypes` only spares axe from describing each element that passed.
    const { violations } = await window.axe.run({ resultTypes: ["violations"], selectors: false });
    return violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(" ")}`);
  });
}

/**
 * Axe finds nothing, and nothing spills sideways. With SCREENSHOTS set to a folder, the screen is also
 * saved there under `name`, at phone and desktop width.
 */
export async function expectAccessible(page, name = "") {
  await expect(page).toHaveTitle(/./);
  const size = page.viewportSize();
  const screen = await page.evaluate(describeScreen);
  if (!passed.has(screen)) {
    expect(await findViolations(page)).toEqual([]);
    await page.setViewportSize({ width: 320, height: 800 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(320);
    passed.add(screen);
  }
  for (const width of process.env.SCREENSHOTS && name ? [375, 1280] : []) {
    await page.setViewportSize({ width, height: 800 });
    await page.screenshot({
      path: `${process.env.SCREENSHOTS}/${name}-${width}.png`,
      fullPage: true,
      caret: "initial",
    });
  }
  await page.setViewportSize(size);
}
