// Testers do not keep to the list. Whatever they press, the instruction on screen must be one that they can follow.
import { SCENARIO_IDS } from "#lib/simulator/scenarios";
import { expect, test } from "./support/fixtures.ts";
import { openScenario, region } from "./support/simulator.ts";
import { hydrated } from "./support/steps.ts";

/** In each scenario. Set SIMULATOR_PRESSES and SIMULATOR_SEED for a longer or another search. */
const PRESSES = Number(process.env.SIMULATOR_PRESSES ?? 4);
const CONTROLS = "#stage :is(a, button), [aria-label='Your devices'] details[open] button";

/** Runs in the page: the instruction, if it names controls of the stage and the tester can see none of them. */
function impossibleInstruction() {
  const seen = (selector) =>
    [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
  const names = (selector) =>
    seen(selector).map((each) => (each.querySelector("strong") ?? each).textContent.replace("'", "’"));
  const [instruction] = seen("[data-testid=instruction]");
  // The bench's own buttons are always there, and so prove nothing.
  const onBench = names("[aria-label='The world outside'] button, [aria-label='Your devices'] button[name]");
  const named = [...instruction.querySelectorAll("b")]
    .map((bold) => bold.textContent)
    .filter((name) => !onBench.includes(name));
  const present = names("main :is(a, button, label)");
  return named.length === 0 || named.some((name) => present.includes(name)) ? null : instruction.textContent;
}

/** The same presses on every run. */
function seededChoice(seed) {
  let state = [...seed].reduce((sum, letter) => sum * 31 + letter.charCodeAt(0), 7) % 2147483647 || 1;
  return (count) => (state = (state * 48271) % 2147483647) % count;
}

async function pressAndSettle(page, control) {
  const isLink = await control.evaluate((each) => each.tagName === "A");
  const loaded = isLink && page.waitForEvent("load");
  await control.click();
  await loaded;
  await hydrated(page);
  await expect(page.locator("[aria-disabled=true]")).toHaveCount(0);
}

test("in every scenario, the instruction stays possible whatever is pressed", async ({ page }) => {
  test.setTimeout(PRESSES * 60_000);
  const impossible = [];
  for (const id of SCENARIO_IDS) {
    const choose = seededChoice(id + (process.env.SIMULATOR_SEED ?? ""));
    const pressed = [];
    await openScenario(page, id);
    while (pressed.length < PRESSES) {
      const controls = page.locator(CONTROLS).filter({ visible: true });
      const control = controls.nth(choose(await controls.count()));
      pressed.push(await control.innerText());
      await pressAndSettle(page, control);
      // A code that a device has filled in is sent at once, or few would ever be.
      const field = page.locator("#stage input[name=code]");
      if ((await field.count()) === 1 && (await field.inputValue())) {
        await pressAndSettle(page, page.locator("#stage form:has(input[name=code]) button").last());
      }
      const instruction = await page.evaluate(impossibleInstruction);
      if (instruction) impossible.push(`${id}, after ${pressed.join(", ")}: ${instruction}`);
    }
  }
  expect(impossible).toEqual([]);
});

test("on a small laptop, the clock, the faults and the open device are above the fold", async ({ page }) => {
  await page.setViewportSize({ width: 1366, height: 625 });
  await openScenario(page);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/simulator-laptop.png` });
  const bench = region(page, "The world outside");
  for (const name of ["+5 min", "Fail the next request", "Delivery is down"]) {
    await expect(bench.getByRole("button", { name })).toBeInViewport({ ratio: 1 });
  }
  await expect(region(page, "Your devices").getByRole("button", { name: "Wrong code" })).toBeInViewport({
    ratio: 1,
  });
});
