"use server";

import { redirect } from "next/navigation";
import { safePath } from "#lib/model/paths";
import { offersSignInCode } from "#lib/model/sign-in-code";
import { currentVisit } from "#lib/session/load";
import { confirmSignUp } from "#lib/sign-up/confirm";
import { formAction } from "#lib/web/form-action";
import { askForLink, choosePassword } from "#lib/web/link-forms";
import { askForCode } from "#lib/web/sign-in-code-forms";

export const signUpAction = formAction(
  "public",
  async (submitted) => {
    const {
      ctx,
      fields: { email, returnTo },
    } = submitted;
    // The page is drawn again, and says that sign-up is closed.
    if (!ctx.config.SIGN_UP) return {};
    // The reader has signed in since this tab was opened, so that session is kept.
    if ((await currentVisit(ctx))?.session.state === "full") redirect(safePath(returnTo));
    return offersSignInCode(ctx)
      ? askForCode(submitted, { email, returnTo, signUp: true })
      : askForLink("signUp")(submitted);
  },
  { needsCookies: true },
);

export const confirmAction = formAction("public", choosePassword(confirmSignUp), { needsCookies: true });
