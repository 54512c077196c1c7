import { globSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

/** Every rule that holds no other rule. */
const RULES = globSync("{app,components}/**/*.css").flatMap((file) => {
  const css = readFileSync(file, "utf8").replace(/\/\*.*?\*\//gs, "");
  return [...css.matchAll(/([^{};]+)\{([^{}]*)\}/g)].map(([, selector, body]) => ({
    selector: selector.trim(),
    body,
  }));
});

const selectorsWhere = (matches) => RULES.filter(({ body }) => matches(body)).map(({ selector }) => selector);

test("every box takes its corners from the theme", () => {
  const isBox = (body) =>
    /\sborder: (var|\dpx)/.test(body) || (/\sbackground: var/.test(body) && /\spadding:/.test(body));
  const ownCorners = selectorsWhere((body) => isBox(body) && !body.includes("var(--radius)"));

  // The simulator's drawings of a browser and a phone, and its circles and pills, have shapes of their own.
  expect(ownCorners.sort()).toEqual([".phases > li", ".phone", ".stage", ".tick", ".urlBar", ".urlBar code"]);
});

test("no margin, padding or inset differs between left and right, so right-to-left pages are mirrored", () => {
  const hasFourValues = (body) => /\s(margin|padding|inset):( [^\s;(]+){4};/.test(body);
  const namesSide = (body) => /\s((margin|padding|border)-)?(left|right):/.test(body);
  expect(selectorsWhere((body) => hasFourValues(body) || namesSide(body))).toEqual([]);
});
