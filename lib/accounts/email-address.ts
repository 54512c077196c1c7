import { domainToASCII, domainToUnicode } from "node:url";
import { z } from "zod";
import { normaliseUnicode } from "#lib/platform/unicode";

export const MAX_EMAIL_LENGTH = 254;
const MAX_MAILBOX_LENGTH = 64;
/** Room for an e-mail address and the name that a mail app copies with it. */
const MAX_PASTE_LENGTH = 1000;

export const WELL_FORMED_EMAIL = z.regexes.html5Email;

/**
 * The one spelling under which an e-mail address is stored and looked up. A well-formed address changes only in
 * case, so every address that was ever stored still finds its account. Empty if the text is far too long.
 */
export function normaliseEmail(typed: string): string {
  if (typed.length > MAX_PASTE_LENGTH) return "";
  const plain = plainText(typed);
  if (plain.length > MAX_PASTE_LENGTH || WELL_FORMED_EMAIL.test(plain)) return plain;
  const bare = undoKeyboard(unwrap(plain));
  const at = bare.lastIndexOf("@");
  const email = bare.slice(0, at + 1) + asciiDomain(bare.slice(at + 1));
  return WELL_FORMED_EMAIL.test(email) ? email : plain;
}

/** Without case, outer spaces, full-width forms and invisible characters. */
function plainText(typed: string): string {
  const visible = typed.toWellFormed().replace(/[\p{C}\p{Default_Ignorable_Code_Point}]/gu, "");
  return normaliseUnicode(visible, "NFKC")
    .replaceAll("İ", "i") // What a Turkish keyboard makes of a first letter "i".
    .trim()
    .toLowerCase();
}

/** A paste brings along `Mai <…>`, `mailto:`, quotes, or the punctuation of its sentence. */
function unwrap(text: string): string {
  const bracketed = /^[^<>]*<([^<>]+)>[\s.,;]*$/.exec(text)?.[1] ?? text;
  const linked = /^mailto:([^?]*)/.exec(bracketed)?.[1]?.replace("%40", "@") ?? bracketed;
  const unpunctuated = linked.replace(/[\s.,;:!?。、]+$/, "");
  return (/^["'“‘„«([](.*)["'”’“»)\]]$/.exec(unpunctuated)?.[1] ?? unpunctuated).trim();
}

/** Phone keyboards curl apostrophes, join two hyphens into a dash, and put a space after a word or a dot. */
function undoKeyboard(text: string): string {
  return text
    .replace(/[‘’ʼ]/g, "'")
    .replaceAll("—", "--")
    .replace(/[‐‑‒–−]/g, "-")
    .replaceAll("。", ".")
    .replace(/\s*([@.])\s*/g, "$1");
}

/** `bücher.example` as DNS and mail servers spell it: `xn--bcher-kva.example`. */
export function asciiDomain(domain: string): string {
  // The converter reads a URL's host: it would stop at "/" and decode "%41".
  const isInternational = /\P{ASCII}/u.test(domain) && !/[/\\?#%]/.test(domain);
  return (isInternational && domainToASCII(domain)) || domain;
}

export function canReceiveMail(email: string): boolean {
  const [mailbox = "", domain = ""] = email.split("@");
  const isMailbox = mailbox.length <= MAX_MAILBOX_LENGTH && !mailbox.split(".").includes("");
  const isDomain = /\.[a-z][a-z\d-]+$/.test(domain) && domainToASCII(domain) === domain;
  return isMailbox && isDomain;
}

/** For an e-mail address that an operator or an identity provider vouches for, such as `root@intranet`. */
export const vouchedEmail = z
  .string()
  .transform(normaliseEmail)
  .pipe(z.email({ pattern: WELL_FORMED_EMAIL }).max(MAX_EMAIL_LENGTH));

/** For an e-mail address that mail must reach. `mai..tran@example.com` and `mai@gmail` are mistyped. */
export const emailAddress = vouchedEmail.refine(canReceiveMail);

/** A stored e-mail address as its owner writes it. */
export function readableEmail(email: string): string {
  return email.replace(/(?<=@).*xn--.*/, (domain) => domainToUnicode(domain) || domain);
}

export function maskEmail(email: string): string {
  return readableEmail(email).replace(/^(.).*@/, "$1•••@");
}
