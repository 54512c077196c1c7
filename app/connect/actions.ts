"use server";

import { redirect } from "next/navigation";
import { safePath } from "#lib/model/paths";
import { confirming } from "#lib/provider/way-back";
import { currentVisit } from "#lib/session/load";
import { signOut } from "#lib/session/sign-out";
import { formAction } from "#lib/web/form-action";

// Both forms name the account that their page showed. If another tab has changed the session since, they do
// nothing, and the waiting request leads to whichever page is right now.

export const continueAction = formAction("public", async ({ ctx, fields }) => {
  const returnTo = safePath(fields.returnTo);
  const visit = await currentVisit(ctx);
  const isShown = visit?.session.state === "full" && visit.account.id === fields.account;
  redirect(isShown ? await confirming(ctx, visit.session, returnTo) : returnTo);
});

export const otherAccountAction = formAction("public", async ({ ctx, fields }) => {
  if ((await currentVisit(ctx))?.account.id === fields.account) await signOut(ctx);
  redirect(safePath(fields.returnTo));
});
