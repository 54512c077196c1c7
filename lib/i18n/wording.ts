// The languages that this site offers, and the texts that its theme brings. A process serves one paper, so they
// are installed once, at start. They live on `globalThis` because Next bundles its own copy of this file.

/** A language tag in its standard spelling, such as "de" or "pt-BR". */
export type Locale = string;

export interface Wording {
  /** The first is the default. */
  languages: [Locale, ...Locale[]];
  /** The theme's texts in each language, by their full key, such as "signIn.title". */
  texts: Map<Locale, Map<string, string>>;
}

export const BUILT_IN_WORDING: Wording = { languages: ["en", "vi"], texts: new Map() };

const WORDING = Symbol.for("presspass.wording");
const shared = globalThis as { [WORDING]?: Wording };

export function installWording(wording: Wording): void {
  shared[WORDING] = wording;
}

export const installedWording = (): Wording => shared[WORDING] ?? BUILT_IN_WORDING;
