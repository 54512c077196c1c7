import { redirect } from "next/navigation";
import { emailAddress, readableEmail } from "#lib/accounts/email-address";
import type { Purpose, Redemption } from "#lib/links/links";
import { requestLink } from "#lib/links/request-link";
import type { Context } from "#lib/model/context";
import { explainRefusal } from "#lib/model/explain-refusal";
import { safePath } from "#lib/model/paths";
import type { Submitted } from "./form-action.ts";
import { problem, type FormState } from "./form-state.ts";

type Handler = (submitted: Submitted<"public">) => Promise<FormState>;

/** The form stays filled in, so the reader can correct the e-mail address or ask for the mail again. */
export const askForLink =
  (purpose: Purpose): Handler =>
  async ({ ctx, t, fields }) => {
    if (!ctx.senders.mail) return problem(t("links.noMail", { contact: ctx.config.SUPPORT_CONTACT }));
    const email = emailAddress.safeParse(fields.email).data;
    if (!email) return problem(t("links.badEmail"), "email");
    const result = await requestLink(ctx, { purpose, email, returnTo: safePath(fields.returnTo) });
    if (result.outcome === "THROTTLED")
      return { ...problem(explainRefusal(t, result)), detail: t("links.alreadySent") };
    const shown = { email: readableEmail(email) };
    return { tone: "success", message: t("links.sent", shown), values: shown };
  };

export const choosePassword =
  (redeem: (ctx: Context, token: string, password: string) => Promise<Redemption>): Handler =>
  async ({ ctx, fields: { token = "", password = "" } }) => {
    const result = await redeem(ctx, token, password);
    if (result.outcome === "DONE") redirect(result.redirectTo);
    // The page is drawn again, and says for itself that the link is dead.
    return result.outcome === "WEAK_PASSWORD" ? problem(result.reason, "password") : {};
  };
