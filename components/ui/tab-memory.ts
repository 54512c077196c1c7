// Carries a choice from one page to the next in the same tab, without putting it in a URL or a log.
// A browser that blocks cookies throws on any use of its storage, and then nothing is carried.

type Store = "sessionStorage" | "localStorage";

/** A `value` of null removes what was kept. */
export function keepInTab(name: string, value: string | null, store: Store = "sessionStorage"): void {
  try {
    if (value === null) window[store].removeItem(name);
    else window[store].setItem(name, value);
  } catch {
    return;
  }
}

export function keptInTab(name: string, store: Store = "sessionStorage"): string | null {
  try {
    return window[store].getItem(name);
  } catch {
    return null;
  }
}
