import { normaliseUnicode } from "#lib/platform/unicode";

const MAX_TYPED_LENGTH = 256;
// Spaces, dashes, quotation marks, bullets, and the invisible characters that a paste drags along.
const NOISE = /[^\p{L}\p{N}]|\p{Default_Ignorable_Code_Point}/gu;
const DIGIT = /\p{Nd}/u;

/** Upper case, ASCII digits, no separators. Null if it is no text, or too long to be a code. */
export function normaliseTyped(input: unknown): string | null {
  if (typeof input !== "string" || input.length > MAX_TYPED_LENGTH) return null;
  return normaliseUnicode(input, "NFKD")
    .replace(NOISE, "")
    .replace(/\p{Nd}/gu, asciiDigit)
    .toUpperCase();
}

export function readSixDigits(input: unknown): string | null {
  const code = normaliseTyped(input);
  return code && /^\d{6}$/.test(code) ? code : null;
}

/** Unicode lays out each script's digits from 0 to 9 in a row, and some rows touch. */
function asciiDigit(digit: string): string {
  const codePoint = digit.codePointAt(0) ?? 0;
  let zero = codePoint;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return String((codePoint - zero) % 10);
}
