"use server";

import { redirect } from "next/navigation";
import { normaliseEmail } from "#lib/accounts/email-address";
import { accountIdIn } from "#lib/mfa/factors/key-traits";
import { assertionSchema } from "#lib/mfa/factors/webauthn-ceremony";
import { explainRefusal } from "#lib/model/explain-refusal";
import { isRefusal } from "#lib/model/outcomes";
import { safePath } from "#lib/model/paths";
import { offersSignInCode } from "#lib/model/sign-in-code";
import { currentVisit } from "#lib/session/load";
import { signInWithPasskey } from "#lib/sign-in/passkey/sign-in";
import { signIn } from "#lib/sign-in/password";
import { beginSso } from "#lib/sign-in/sso/trip";
import { signInBody } from "#lib/web/api-schemas";
import { formAction, type Submitted } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { askForCode } from "#lib/web/sign-in-code-forms";
import { parseJson } from "#lib/web/verification-forms";

/**
 * If the reader has signed in since this tab was opened, keeps that session and redirects to the tab's
 * destination. A form that names another account is handled as usual.
 */
async function goOnIfSignedIn(
  { ctx, fields }: Submitted<"public">,
  passkeyOwner?: string | null,
): Promise<void> {
  const visit = await currentVisit(ctx);
  if (visit?.session.state !== "full") return;
  const isOtherEmail = fields.email && normaliseEmail(fields.email) !== visit.account.email;
  const isOtherPasskey = passkeyOwner !== undefined && passkeyOwner !== visit.account.id;
  if (!isOtherEmail && !isOtherPasskey) redirect(safePath(fields.returnTo));
}

export const signInAction = formAction(
  "public",
  async ({ ctx, t, fields }) => {
    await goOnIfSignedIn({ ctx, t, fields });
    // One form has both buttons. Enter presses neither, and means the password if one was typed.
    const hasCodes = offersSignInCode(ctx);
    if (hasCodes && (fields.with ?? (fields.password ? "password" : "code")) === "code")
      return askForCode({ ctx, t, fields }, { email: fields.email, returnTo: fields.returnTo });

    const credentials = signInBody.safeParse(fields);
    if (!credentials.success)
      return problem(t("signIn.incomplete"), fields.email?.trim() ? "password" : "email");
    const result = await signIn(ctx, credentials.data);
    if ("redirectTo" in result) redirect(result.redirectTo);
    if (!isRefusal(result)) redirect("/verify-mfa");
    // Everyone gets the hint about a mailed code. Showing it only for accounts with no password would reveal that
    // they exist.
    return {
      ...problem(explainRefusal(t, result), "password"),
      detail: hasCodes ? t("signIn.tryCode") : undefined,
    };
  },
  { needsCookies: true },
);

export const passkeyAction = formAction(
  "public",
  async ({ ctx, t, fields }) => {
    const credential = assertionSchema.safeParse(parseJson(fields.credential)).data;
    await goOnIfSignedIn({ ctx, t, fields }, credential && (accountIdIn(credential) ?? null));
    if (!credential) return problem(t("passkeys.closed"));
    const result = await signInWithPasskey(ctx, { credential, returnTo: fields.returnTo });
    if ("redirectTo" in result) redirect(result.redirectTo);
    if (!isRefusal(result)) redirect("/verify-mfa");
    const isUnknown = "passkey" in result && result.passkey === "unknown";
    return { ...problem(explainRefusal(t, result)), data: isUnknown ? credential.id : undefined };
  },
  { needsCookies: true },
);

export const ssoAction = formAction(
  "public",
  async ({ ctx, t, fields }) => {
    if (!fields.afresh) await goOnIfSignedIn({ ctx, t, fields });
    redirect(
      await beginSso(ctx, fields.returnTo, { providerId: fields.provider, afresh: Boolean(fields.afresh) }),
    );
  },
  { needsCookies: true },
);
