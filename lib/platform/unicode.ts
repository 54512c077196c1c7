/** Accents and other combining marks, and two Japanese letters that turn into marks when normalised. */
const RUN_OF_MARKS = /[\p{M}\uFF9E\uFF9F]{1,256}/gu;
const LONGEST_RUN = 256;
const INVISIBLE_BREAK = "\u034F";

/**
 * Use this in place of `String.prototype.normalize`, which takes seconds to sort a run of 100,000 accents.
 * It breaks up runs far longer than any language has, as Unicode's "stream-safe" format does.
 */
export function normaliseUnicode(text: string, form: "NFC" | "NFKC" | "NFKD"): string {
  const broken = text.replace(RUN_OF_MARKS, (run) =>
    run.length < LONGEST_RUN ? run : run + INVISIBLE_BREAK,
  );
  // eslint-disable-next-line no-restricted-properties
  return broken.normalize(form);
}
