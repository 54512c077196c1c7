import { dictionary } from "@zxcvbn-ts/language-common";
import type { Translator } from "#lib/i18n/translator";
import type { Config } from "#lib/platform/config";
import { normaliseUnicode } from "#lib/platform/unicode";

/** In code points. NIST SP 800-63B-4 asks for 15 where a password may be the only factor. */
export const PASSWORD_LENGTH = { min: 15, max: 256 };

/** How much must be left of a password once its patterns are taken out. */
const MIN_UNPATTERNED = 6;
const MIN_RUN = 4;
const MIN_CONTEXT_WORD = 3;

const COMMON = new Set(dictionary["passwords-common"]);

const RUNS = [
  "abcdefghijklmnopqrstuvwxyz",
  "01234567890",
  "qwertyuiopasdfghjklzxcvbnm",
  "1qaz2wsx3edc4rfv5tgb6yhn7ujm",
  "qazwsxedcrfvtgbyhnujm",
  "1q2w3e4r5t6y7u8i9o0p",
  "~!@#$%^&*()+",
].flatMap((run) => [run, [...run].reverse().join("")]);

/** Why this password may not be chosen, in the reader's language, or null if it may. */
export function passwordProblem(
  t: Translator,
  config: Config,
  password: string,
  email: string,
): string | null {
  const length = lengthOf(normaliseUnicode(password, "NFC"));
  if (length < PASSWORD_LENGTH.min) return t("passwordRules.short", { ...PASSWORD_LENGTH, length });
  if (length > PASSWORD_LENGTH.max) return t("passwordRules.long", { ...PASSWORD_LENGTH, length });
  const weakness = weaknessOf(password, [email, config.PAPER_NAME, config.hostname, "presspass"]);
  return weakness && t(`passwordRules.${weakness}`);
}

/**
 * A password may contain a pattern. It is weak only if little else is left, and then its longest pattern is the
 * reason given.
 */
function weaknessOf(password: string, context: string[]) {
  let rest = fold(password).replace(/[\s._-]/g, "");
  if (isCommon(rest)) return "common";

  const patterns = [
    ["personal", (text: string) => withoutWords(text, context)],
    ["sequence", withoutRuns],
    ["repeated", withoutRepeats],
  ] as const;
  let worst: { name: (typeof patterns)[number][0]; share: number } = { name: "repeated", share: 0 };
  for (const [name, without] of patterns) {
    const left = without(rest);
    const share = rest.length - left.length;
    if (share > worst.share) worst = { name, share };
    rest = left;
  }
  if (lengthOf(rest) < MIN_UNPATTERNED) return worst.name;
  return isCommon(rest) ? "common" : null;
}

const lengthOf = (text: string) => [...text].length;

const fold = (text: string) =>
  normaliseUnicode(
    normaliseUnicode(text.toLowerCase(), "NFKD").replace(/\p{M}/gu, "").replaceAll("đ", "d"),
    "NFC",
  );

/** A year or an exclamation mark on the end is the first thing that a guesser adds. */
const isCommon = (text: string) => COMMON.has(text) || COMMON.has(text.replace(/[\d!?@#$*]{1,5}$/, ""));

function withoutWords(text: string, sources: string[]): string {
  return sources
    .flatMap((source) => fold(source).match(/[\p{L}\p{N}]+/gu) ?? [])
    .filter((word) => word.length >= MIN_CONTEXT_WORD)
    .toSorted((a, b) => b.length - a.length)
    .reduce((rest, word) => rest.replaceAll(word, ""), text);
}

function withoutRuns(text: string): string {
  const isRun = (part: string) => RUNS.some((run) => run.includes(part));
  let kept = "";
  for (let start = 0; start < text.length;) {
    let end = start;
    while (end < text.length && isRun(text.slice(start, end + 1))) end++;
    if (end - start >= MIN_RUN) start = end;
    else kept += text.charAt(start++);
  }
  return kept;
}

/**
 * Removes repeats, but not a doubled letter, which is ordinary spelling, nor a part that is long enough to be a
 * password by itself.
 */
const withoutRepeats = (text: string) => text.replace(/(.)\1{2,}|(.{2,14}?)\2+/gu, "");
