import { normaliseUnicode } from "#lib/platform/unicode";

// The GSM 03.38 alphabet, without the characters that take up the room of two.
const GSM = /^[\n\r -Z_a-z£¥èéùìòÇØøÅåΔΦΓΛΩΠΨΣΘΞÆæßÉ¤¡ÄÖÑÜ§¿äöñüà]*$/;
const PLAIN: Record<string, string> = {
  đ: "d",
  Đ: "D",
  "‘": "'",
  "’": "'",
  "“": '"',
  "”": '"',
  "–": "-",
  "—": "-",
};

/**
 * One character outside the GSM alphabet cuts a billed segment from 160 characters to 70. So accents are dropped if
 * that makes the text fit the alphabet, which is usual for text messages in Vietnamese. A text in another script is
 * left as it is.
 */
export function inGsmAlphabet(text: string): string {
  if (GSM.test(text)) return text;
  const plain = normaliseUnicode(text, "NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/./gu, (character) => PLAIN[character] ?? character);
  return GSM.test(plain) ? plain : text;
}
