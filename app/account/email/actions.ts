"use server";

import { redirect } from "next/navigation";
import { emailAddress } from "#lib/accounts/email-address";
import { explainRefusal } from "#lib/model/explain-refusal";
import { signInPath, withQuery } from "#lib/model/paths";
import { confirmEmailChange } from "#lib/self-service/email-change/confirm";
import { requestEmailChange } from "#lib/self-service/email-change/request";
import { EMAIL_PATH } from "#lib/self-service/email-change/tokens";
import { undoEmailChange } from "#lib/self-service/email-change/undo";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";

export const changeEmailAction = formAction(
  "change-email",
  async ({ ctx, visit, t, fields }) => {
    const result = await requestEmailChange(ctx, visit, emailAddress.parse(fields.email));
    if ("retryAfterSeconds" in result) return problem(explainRefusal(t, result));
    redirect(result.outcome === "QUEUED" ? withQuery(EMAIL_PATH, { done: "sent" }) : signInPath(EMAIL_PATH));
  },
  {
    check({ ctx, visit, t, fields }) {
      if (!ctx.senders.mail) return problem(t("links.noMail", { contact: ctx.config.SUPPORT_CONTACT }));
      const email = emailAddress.safeParse(fields.email).data;
      if (!email) return problem(t("links.badEmail"), "email");
      return email === visit.account.email ? problem(t("account.email.same"), "email") : null;
    },
  },
);

export const confirmEmailAction = formAction("signed-in", async ({ ctx, visit, t, fields }) => {
  const result = await confirmEmailChange(ctx, visit, fields.token);
  // The page is drawn again and shows the result, also if the form was sent twice or from a second tab.
  return result === "taken" ? problem(t("account.confirm.taken")) : {};
});

export const undoEmailAction = formAction("public", async ({ ctx, t, fields }) => {
  const result = await undoEmailChange(ctx, fields.token);
  if (result === "taken") return problem(t("account.undo.taken", { contact: ctx.config.SUPPORT_CONTACT }));
  // That page reads the account's state, so it is also right after a second press or for a dead link.
  redirect(withQuery(`${EMAIL_PATH}/undo/done`, { token: fields.token }));
});
