// The forms of an account recovery, for /recover and for the simulator.
import { redirect } from "next/navigation";
import { issueTicket } from "#lib/enrolment/tickets";
import { duration } from "#lib/i18n/translator";
import { explainRefusal } from "#lib/model/explain-refusal";
import { withQuery } from "#lib/model/paths";
import { RECOVER_PATH, REPLACE_PATH } from "#lib/model/recovery";
import { secondsUntil } from "#lib/platform/time";
import { recover, type RecoverResult } from "#lib/recovery/recover";
import { cancelProof, cancelRecovery, startRecovery } from "#lib/recovery/waiting";
import { checkPassword } from "#lib/sign-in/password";
import { signInBody } from "./api-schemas.ts";
import { problem, type FormState } from "./form-state.ts";
import type { VerificationForm } from "./verification-forms.ts";

type RecoveryForm = Pick<VerificationForm, "ctx" | "t" | "fields" | "leadTo">;

export async function askToRecover(form: RecoveryForm): Promise<FormState> {
  const { ctx, t, fields } = form;
  const credentials = signInBody.safeParse(fields).data;
  if (!credentials) return problem(t("signIn.incomplete"), fields.email?.trim() ? "password" : "email");
  const checked = await checkPassword(ctx, credentials);
  return answerAsking(form, "outcome" in checked ? checked : await recover(ctx, checked));
}

export function answerAsking({ ctx, t, fields, leadTo }: RecoveryForm, result: RecoverResult): FormState {
  const { SUPPORT_CONTACT: contact, RESET_LINK_SECONDS } = ctx.config;
  const values = { email: fields.email };
  switch (result.outcome) {
    case "LINK_SENT":
      return {
        tone: "success",
        message: t("recovery.linkSent", { life: duration(t, RESET_LINK_SECONDS) }),
        values,
      };
    case "WAITING":
      return {
        message: t("recovery.stillWaiting", { wait: duration(t, secondsUntil(result.readyAt, ctx.now())) }),
        values,
      };
    case "OPENED":
      return redirect(leadTo(withQuery(REPLACE_PATH, { ticket: issueTicket(ctx, result.visit, "add") })));
    case "REFUSED":
      return problem(t(`recovery.refusals.${result.reason}`, { contact }));
    default:
      return problem(explainRefusal(t, result), "password");
  }
}

/** Whatever the outcome, the page is drawn again and shows the state of the recovery. */
export async function startWaiting({ ctx, fields: { token = "" } }: RecoveryForm): Promise<FormState> {
  await startRecovery(ctx, token);
  return {};
}

export async function cancelByLink({
  ctx,
  fields: { token = "" },
  leadTo,
}: RecoveryForm): Promise<FormState> {
  if (!(await cancelRecovery(ctx, token))) return {};
  redirect(leadTo(withQuery(`${RECOVER_PATH}/cancel`, { done: cancelProof(ctx) })));
}
