// The built-in colours, fonts and corners. Pages, mail and the approver's manifest all take them from here,
// unless a theme sets its own. Each name is also a CSS variable: `paper` is `--paper`.

const LIGHT = {
  paper: "#faf7f0",
  raised: "#fffefb",
  sunken: "#f1ece0",
  ink: "#1c1a17",
  muted: "#5c564c",
  hairline: "#d8d1c2",
  edge: "#857d6f",
  accent: "#9b1c1c",
  button: "#1c1a17",
  "button-text": "#faf7f0",
  bad: "#9b1c1c",
  "bad-wash": "#f8e9e4",
  good: "#1f5c3a",
  "good-wash": "#e8f0e4",
};

export type ColourName = keyof typeof LIGHT;
/** Every colour as #rrggbb, which all mail apps understand. */
export type Palette = Record<ColourName, string>;

const DARK: Palette = {
  paper: "#171614",
  raised: "#201e1b",
  sunken: "#26241f",
  ink: "#ede8dc",
  muted: "#b0a897",
  hairline: "#3b3832",
  edge: "#8a8374",
  accent: "#f0938a",
  button: "#ede8dc",
  "button-text": "#171614",
  bad: "#f0938a",
  "bad-wash": "#33201e",
  good: "#93cfa6",
  "good-wash": "#1c2a20",
};

const SHAPES = {
  // Not Georgia as a fallback: it lacks most Vietnamese letters, which would each be borrowed from another font.
  "font-headings": "'Newsreader Variable', 'Times New Roman', 'Noto Serif', 'Liberation Serif', serif",
  "font-text": "'Libre Franklin Variable', 'Helvetica Neue', Arial, sans-serif",
  radius: "2px",
};

export type Shapes = typeof SHAPES;

export interface Look {
  light: Palette;
  /** Null if pages keep the light colours when the device asks for dark ones. */
  dark: Palette | null;
  shapes: Shapes;
}

export const BUILT_IN_LOOK = { light: LIGHT, dark: DARK, shapes: SHAPES } satisfies Look;

const declarations = (values: Record<string, string>) =>
  Object.entries(values)
    .map(([name, value]) => `--${name}:${value}`)
    .join(";");

/** The look as CSS variables. Paper is always printed in the light colours. */
export function cssVariables({ light, dark, shapes }: Look): string {
  // A logo that was drawn for the light page keeps a patch of that page behind it in the dark scheme.
  const always = `:root{color-scheme:light;${declarations({ ...light, ...shapes, "logo-patch": light.paper })}}`;
  if (!dark) return always;
  return `${always}@media screen and (prefers-color-scheme:dark){:root{color-scheme:dark;${declarations(dark)}}}`;
}
