// Counts work instead of timing it, so that a busy machine cannot fail a test. It sees the built-in functions
// whose cost a parser can multiply. It cannot see a pattern that backtracks: `npm run test:fuzz` times those.

/** Normalising sorts each run of accents by insertion, which takes the square of its length. U+034F ends a run. */
const sortingSteps = (text) =>
  (text.replaceAll("\u034F", " ").match(/[\p{M}\uFF9E\uFF9F]+/gu) ?? []).reduce(
    (sum, { length }) => sum + length ** 2 / 4,
    0,
  );

const COSTS = [
  [JSON, "parse", (_json, text) => String(text).length],
  [globalThis, "decodeURIComponent", (_global, text) => text.length],
  [Object, "values", (_object, value) => Object.keys(value).length],
  [String.prototype, "normalize", (text) => text.length + sortingSteps(text)],
  [FormData.prototype, "getAll", (form) => [...form].length],
];

export async function countWork(work) {
  let steps = 0;
  const restore = COSTS.map(([owner, name, costOf]) => {
    const original = owner[name];
    owner[name] = function (...args) {
      steps += costOf(this, ...args);
      return original.apply(this, args);
    };
    return () => (owner[name] = original);
  });
  try {
    await work();
    return steps;
  } finally {
    for (const undo of restore) undo();
  }
}
