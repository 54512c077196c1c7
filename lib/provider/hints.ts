// A client's hints about the pages that its reader should see. A hint never decides who gets in.
import { MAX_EMAIL_LENGTH } from "#lib/accounts/email-address";
import { isOffered, lineageOf, LOCALE_COOKIE } from "#lib/i18n/locales";
import type { Context } from "#lib/model/context";
import { LONG_LIVED_SECONDS } from "#lib/session/cookies";
import type { Params } from "./demand.ts";

const MAX_LANGUAGES = 10;

export const promptsOf = ({ prompt }: Params) => prompt?.split(" ") ?? [];

/** The e-mail address to fill in, if `login_hint` looks like one. */
export function loginHintOf({ login_hint: hint = "" }: Params): string | undefined {
  return hint.length <= MAX_EMAIL_LENGTH && /^[^\s@\p{C}]+@[^\s@\p{C}]+$/u.test(hint) ? hint : undefined;
}

/** Switches this browser to the first of the client's languages that the site offers. */
export function followUiLocales(ctx: Context, uiLocales = ""): void {
  const wanted = uiLocales.split(" ", MAX_LANGUAGES).flatMap((tag) => lineageOf(canonical(tag)));
  const locale = wanted.find(isOffered);
  if (locale && locale !== ctx.visitor.locale) ctx.cookies.set(LOCALE_COOKIE, locale, LONG_LIVED_SECONDS);
}

function canonical(tag: string): string {
  try {
    // WordPress and Java write "vi_VN".
    return new Intl.Locale(tag.replaceAll("_", "-")).baseName;
  } catch {
    return "";
  }
}
