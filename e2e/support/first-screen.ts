import { expect } from "@playwright/test";

const SCREENS = [
  { width: 375, height: 667 },
  { width: 1280, height: 800 },
];

/** Runs in the page. Names whatever the tester needs now and would have to scroll to, or to unfold. */
function outOfSight(pressedNext) {
  scrollTo(0, 0);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const inSight = (element) => {
    const { top, bottom, right } = element.getBoundingClientRect();
    return element.checkVisibility() && top >= 0 && bottom <= innerHeight && right <= innerWidth;
  };
  const instruction = all("[data-testid=instruction]").find(inSight);
  if (!instruction) return ["the instruction"];

  const controls = all("main :is(button, label), #stage a");
  const called = (name) =>
    controls.filter((each) => (each.querySelector("strong") ?? each).textContent.replace("'", "’") === name);
  const named = [...instruction.querySelectorAll("b")].map((bold) => bold.textContent);
  // A test may also change the world outside without being told to.
  const isAside = called(pressedNext).some((each) => each.closest('[aria-label="The world outside"]'));
  const needed = (isAside ? named : [...named, pressedNext]).filter((name) => called(name).length > 0);
  const results = all("#stage :is(h1, .notice, .figure, input[name=code])");
  return [
    ...needed.filter((name) => !called(name).some(inSight)),
    ...results.filter((each) => !inSight(each)).map((each) => each.outerHTML),
  ];
}

/** On a phone and a laptop, the simulator's first screen holds the instruction, its controls and the result. */
export async function expectNoHunting(page, pressedNext = "") {
  // Beginning with the size that the page has saves laying it out once.
  const isPhoneNow = page.viewportSize().width === SCREENS[0].width;
  for (const screen of isPhoneNow ? SCREENS : SCREENS.toReversed()) {
    await page.setViewportSize(screen);
    // Tried again if the success page moves on meanwhile.
    await expect(async () => {
      const missing = await page.evaluate(outOfSight, pressedNext.replace("'", "’"));
      expect(missing, `out of sight at ${screen.width} px`).toEqual([]);
    }).toPass({ timeout: 5000 });
  }
}
