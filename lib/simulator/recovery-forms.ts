// A sandbox's replacement and recovery. Its new factor is always an authenticator, which the bench then shows.
import { redirect } from "next/navigation";
import { beginAuthenticator, confirmCode } from "#lib/enrolment/code-set-up";
import { unsavedRecoveryCodes } from "#lib/enrolment/recovery-codes";
import { removeLost, ticketToRemoveLost } from "#lib/enrolment/replace-factor";
import { holdsTicket } from "#lib/enrolment/tickets";
import { withQuery } from "#lib/model/paths";
import { isRecovering, RECOVER_PATH, REPLACE_PATH } from "#lib/model/recovery";
import type { Visit } from "#lib/model/session";
import { recover } from "#lib/recovery/recover";
import { currentVisit } from "#lib/session/load";
import { problem, type FormState } from "#lib/web/form-state";
import { answerAsking } from "#lib/web/recovery-forms";
import { refusalState } from "#lib/web/verification-forms";
import { profileOf } from "./open-scene.ts";
import type { SceneForm } from "./request.ts";

export async function askWithoutPassword(form: SceneForm): Promise<FormState> {
  return answerAsking(form, await recover(form.ctx, (await profileOf(form.scene)).account));
}

async function admit({ ctx, fields, leadTo }: SceneForm): Promise<Visit> {
  const visit = await currentVisit(ctx);
  if (visit && holdsTicket(ctx, visit, "add", fields.ticket)) return visit;
  redirect(leadTo(visit && isRecovering(ctx, visit) ? RECOVER_PATH : "/dashboard"));
}

export async function beginNewApp(form: SceneForm): Promise<FormState> {
  const stop = await beginAuthenticator(form.ctx, await admit(form));
  return stop ? problem(form.t(`enrolment.problems.${stop.problem}`)) : {};
}

export async function confirmNewApp(form: SceneForm): Promise<FormState> {
  const { scene, ctx, t, fields, leadTo } = form;
  const before = await admit(form);
  const result = await confirmCode(ctx, before, "TOTP", { code: fields.code });
  if ("outcome" in result) return refusalState(t, result);
  if ("problem" in result) return problem(t(`enrolment.problems.${result.problem}`));

  const codes =
    result.hasNewRecoveryCodes && unsavedRecoveryCodes(ctx, { ...before, ...(await profileOf(scene)) });
  if (codes) scene.edit((state) => (state.backupCodes = codes));
  const ticket = isRecovering(ctx, before) ? undefined : await ticketToRemoveLost(ctx, before);
  if (!ticket) redirect(leadTo("/dashboard"));
  redirect(leadTo(withQuery(`${REPLACE_PATH}/remove`, { ticket, replacing: fields.replacing })));
}

export async function removeWhatWasLost({ ctx, t, fields, leadTo }: SceneForm): Promise<FormState> {
  const visit = await currentVisit(ctx);
  const result = visit && (await removeLost(ctx, visit, fields.ticket, Object.keys(fields)));
  if (result === "none-chosen") return problem(t("recovery.replace.noneTicked"));
  redirect(leadTo("/dashboard"));
}
