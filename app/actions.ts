"use server";

import { redirect } from "next/navigation";
import { changeAccount } from "#lib/accounts/change";
import { isOffered, LOCALE_COOKIE } from "#lib/i18n/locales";
import { leadingTo, safePath } from "#lib/model/paths";
import { LONG_LIVED_SECONDS } from "#lib/session/cookies";
import { currentVisit } from "#lib/session/load";
import { signOut } from "#lib/session/sign-out";
import { formAction } from "#lib/web/form-action";
import { requestPath } from "#lib/web/request";

export const signOutAction = formAction("public", async ({ ctx, fields: { returnTo } }) => {
  const { redirectTo } = await signOut(ctx);
  // Whoever signs out on the way to another site means to go there as someone else.
  redirect(leadingTo(redirectTo, safePath(returnTo)));
});

export const switchLanguageAction = formAction("public", async ({ ctx, fields: { locale } }) => {
  if (!isOffered(locale)) return {};
  ctx.cookies.set(LOCALE_COOKIE, locale, LONG_LIVED_SECONDS);
  const visit = await currentVisit(ctx);
  // Mail follows the language last chosen.
  if (visit?.session.state === "full")
    await changeAccount(ctx, visit.account.id, ({ update }) => update({ locale }));
  redirect((await requestPath()).replace(/^[/\\]+/, "/"));
});
