// Works out a look from the variables in theme.css. Mail and `doctor` need their values, and have no browser.
import { blend, formatHex, parse } from "culori";
import type { AnyNode, Declaration, Root } from "postcss";
import { refuseFile } from "./folder.ts";
import { BUILT_IN_LOOK, type ColourName, type Look, type Palette, type Shapes } from "./look.ts";

type Scheme = "light" | "dark";
/** Values by name, without the leading dashes. */
type Variables = Map<string, string>;

const COLOURS = Object.keys(BUILT_IN_LOOK.light) as ColourName[];
const MAX_VAR_DEPTH = 8;

/**
 * Our own shades suit only our cream page. If a theme sets --paper, the shades that it leaves out are mixed from
 * its paper and this share of its ink.
 */
const INK_IN_SHADE: Partial<Record<ColourName, number>> = {
  raised: 0,
  sunken: 0.06,
  hairline: 0.18,
  edge: 0.6,
  muted: 0.78,
};

// These values are also written into the HTML of mail, so nothing else may pass.
const FONT_LIST = { pattern: /^[\p{L}\p{N} ',._-]+$/u, expected: "a list of font names" };
const SHAPE_RULES: Record<keyof Shapes, { pattern: RegExp; expected: string }> = {
  "font-headings": FONT_LIST,
  "font-text": FONT_LIST,
  radius: { pattern: /^(0|\d*\.?\d+(px|rem|em))$/, expected: "a length such as 6px" },
};

export function readLook(file: string, sheet: Root, remarks: string[]): Look {
  const given: Record<Scheme, Variables> = { light: new Map(), dark: new Map() };
  sheet.walkDecls(/^--/, (declaration) => {
    const name = declaration.prop.slice(2);
    const scheme = schemeOf(declaration);
    const isKnown = Object.hasOwn(BUILT_IN_LOOK.light, name) || Object.hasOwn(SHAPE_RULES, name);
    if (!scheme) {
      if (isKnown)
        remarks.push(`${file} sets --${name} outside :root, so mail and other pages do not get it.`);
      return;
    }
    const value = declaration.value.replace(/\s+/g, " ").trim();
    const [light = value, dark] = splitLightDark(value);
    given[scheme].set(name, scheme === "dark" ? (dark ?? light) : light);
    if (dark) given.dark.set(name, dark);

    if (!isKnown && !sheet.toString().includes(`var(--${name}`)) {
      remarks.push(`${file} sets --${name}, which Presspass does not use.`);
    }
  });

  const setsColours = (scheme: Scheme) =>
    COLOURS.some((name) => given[scheme].has(name)) || (scheme === "dark" && given.dark.size > 0);
  // Our dark colours would not be this paper's look, so a theme with light colours alone stays light.
  const staysLight = setsColours("light") && !setsColours("dark");
  // A colour meant for the light scheme reaches the dark one only through a variable that the dark one sets.
  const inherited = [...given.light].filter(
    ([name, value]) =>
      !COLOURS.includes(name as ColourName) || given.dark.has(/var\( ?--([\w-]+)/.exec(value)?.[1] ?? ""),
  );
  return {
    light: paletteOf(file, given.light, BUILT_IN_LOOK.light),
    dark: staysLight ? null : paletteOf(file, new Map([...inherited, ...given.dark]), BUILT_IN_LOOK.dark),
    shapes: shapesOf(file, given.light),
  };
}

const parentOf = (node: AnyNode) => node.parent as AnyNode | undefined;

/** Which scheme a variable is set for. Null if it is not set for the whole page. */
function schemeOf(declaration: Declaration): Scheme | null {
  let scheme: Scheme = "light";
  let isOnRoot = false;
  // With CSS nesting, the @media rule may be inside the :root rule as well as around it.
  for (let node = parentOf(declaration); node; node = parentOf(node)) {
    if (node.type === "rule") {
      if (!node.selectors.some((each) => /^(:root|html)$/i.test(each))) return null;
      isOnRoot = true;
    } else if (node.type === "atrule" && node.name.toLowerCase() !== "layer") {
      const asked = /prefers-color-scheme\s*:\s*(light|dark)/i.exec(node.params)?.[1];
      if (!asked) return null;
      scheme = asked.toLowerCase() as Scheme;
    }
  }
  return isOnRoot ? scheme : null;
}

/** The two colours in `light-dark(a, b)`. Each may have commas in brackets of its own. */
function splitLightDark(value: string): string[] {
  const colours = /^light-dark\(((?:[^,()]|\([^()]*\))+),(.+)\)$/i.exec(value)?.slice(1) ?? [];
  return colours.map((colour) => colour.trim());
}

function resolve(variables: Variables, value: string, depth = 0): string {
  if (depth > MAX_VAR_DEPTH) return value;
  return value.replace(/var\( ?--([\w-]+) ?(?:, ?([^()]*))?\)/g, (whole, name: string, fallback?: string) =>
    resolve(variables, variables.get(name) ?? fallback ?? whole, depth + 1),
  );
}

function paletteOf(file: string, given: Variables, builtIn: Palette): Palette {
  const fallbacks = { ...builtIn, button: "var(--ink)", "button-text": "var(--paper)" };
  const variables = new Map([...Object.entries(fallbacks), ...given]);
  const colourOf = (name: ColourName) =>
    parse(resolve(variables, `var(--${name})`).toLowerCase()) ??
    refuseFile(file, `--${name} must be a colour such as #1a4fa0, not ${variables.get(name)}`);
  // A see-through colour is worked out as it looks on the page.
  const paper = blend([builtIn.paper, colourOf("paper")]);
  const colourOrShade = (name: ColourName) => {
    const alpha = given.has("paper") && !given.has(name) ? INK_IN_SHADE[name] : undefined;
    return alpha === undefined ? colourOf(name) : { ...colourOf("ink"), alpha };
  };
  return Object.fromEntries(
    COLOURS.map((name) => [name, formatHex(blend([paper, colourOrShade(name)]))]),
  ) as Palette;
}

function shapesOf(file: string, given: Variables): Shapes {
  const variables = new Map([...Object.entries(BUILT_IN_LOOK.shapes), ...given]);
  const shapes = Object.entries(SHAPE_RULES).map(([name, { pattern, expected }]) => {
    const value = resolve(variables, `var(--${name})`).replaceAll('"', "'");
    if (!pattern.test(value)) refuseFile(file, `--${name} must be ${expected}, not ${variables.get(name)}`);
    return [name, value];
  });
  return Object.fromEntries(shapes) as Shapes;
}
