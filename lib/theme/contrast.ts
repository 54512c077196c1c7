import { wcagContrast } from "culori";
import type { ColourName, Look } from "./look.ts";

// WCAG 2.2 AA, criteria 1.4.3 and 1.4.11.
const FOR_TEXT = 4.5;
const FOR_BORDERS = 3;

/** Each colour, the backgrounds that the pages put it on, and the contrast that it needs there. */
const USES: [colour: ColourName, backgrounds: ColourName[], least: number][] = [
  ["ink", ["paper", "raised", "sunken", "bad-wash", "good-wash"], FOR_TEXT],
  ["muted", ["paper", "sunken", "bad-wash", "good-wash"], FOR_TEXT],
  ["accent", ["paper", "sunken"], FOR_TEXT],
  ["button-text", ["button"], FOR_TEXT],
  ["bad", ["paper"], FOR_TEXT],
  ["good", ["paper"], FOR_TEXT],
  ["edge", ["paper", "raised"], FOR_BORDERS],
];

/** One sentence for each pair of colours that is too hard to tell apart. */
export function contrastProblems(look: Look): string[] {
  return (["light", "dark"] as const).flatMap((scheme) => {
    const palette = look[scheme];
    if (!palette) return [];
    return USES.flatMap(([colour, backgrounds, least]) =>
      backgrounds.flatMap((background) => {
        const ratio = wcagContrast(palette[colour], palette[background]);
        if (ratio >= least) return [];
        // Rounded down, so that 4.49 is not reported as 4.5.
        const shown = (Math.floor(ratio * 10) / 10).toFixed(1);
        return `--${colour} on --${background} has a contrast of ${shown} in the ${scheme} scheme; WCAG AA needs ${least}.`;
      }),
    );
  });
}
