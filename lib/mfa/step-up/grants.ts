// What a step-up holds for the action that it interrupted: a parked form, and a single-use grant.
import { decide, type Decision } from "#lib/mfa/pipeline/decide";
import type { Context, Services } from "#lib/model/context";
import type { SensitiveAction } from "#lib/model/sensitive-actions";
import { hasRunOut, type Fields, type Session, type StepUp } from "#lib/model/session";
import { sameSecret } from "#lib/platform/keys";
import { wasBegunHere } from "#lib/session/step-up-cookie";

/** The step-up whose grant allows this action now. A form's grant allows only the values that the form sent. */
export function findGrant({ now }: Services, session: Session, action: SensitiveAction, fields?: Fields) {
  const allows = ({ grant, begunBy, parkedForm }: StepUp) =>
    (grant?.expiresAt ?? 0) > now() &&
    (begunBy !== "form" || (parkedForm && areSame(parkedForm.fields, fields)));
  return session.stepUps.find((stepUp) => stepUp.action === action && allows(stepUp));
}

/** Ignores the fields that `Form` adds, whose names begin with an underscore. */
function areSame(parked: Fields, sent: Fields = {}): boolean {
  const names = Object.keys({ ...parked, ...sent }).filter((name) => !name.startsWith("_"));
  return names.every((name) => sameSecret(parked[name] ?? "", sent[name] ?? ""));
}

/** Only the browser that parked a form may see it or send it again. */
const holdsOwnForm = (ctx: Context, { id, begunBy, parkedForm }: StepUp, form: string | undefined) =>
  parkedForm !== undefined && parkedForm.form === form && (!begunBy || wasBegunHere(ctx, id));

/** What a step-up interrupted on this form in this browser, and what became of that step-up. */
export function parkedFor(ctx: Context, { stepUps }: Session, form: string) {
  const own = stepUps.filter((stepUp) => holdsOwnForm(ctx, stepUp, form));
  const stepUp = own.find(({ status }) => status === "passed") ?? own[0];
  if (!stepUp?.parkedForm) return null;
  const { parkedForm, action, status } = stepUp;
  const ranOut = status === "open" && hasRunOut(ctx, stepUp);
  return { fields: parkedForm.fields, action, verified: status === "passed", ranOut };
}

/**
 * The form that is being sent. `isResumed` means that it sends a parked form again, so that form must still be
 * parked.
 */
export type SentForm = { form?: string; fields?: Fields; isResumed?: boolean };

/** Removes the grant and the parked form in one commit. False if another request has used them first. */
export async function consume(ctx: Context, seen: Session, sent: SentForm, grantFor?: SensitiveAction) {
  const { fields, form, isResumed } = sent;
  if (!grantFor && !seen.stepUps.some((stepUp) => holdsOwnForm(ctx, stepUp, form))) return !isResumed;
  return decide(ctx, (snapshot): Decision<boolean> => {
    if (!snapshot || snapshot.superseded) return { result: false };
    const { session } = snapshot;
    const granting = grantFor && findGrant(ctx, session, grantFor, fields);
    const parking = session.stepUps.filter((stepUp) => holdsOwnForm(ctx, stepUp, form));
    if ((grantFor && !granting) || (isResumed && parking.length === 0)) return { result: false };
    const stepUps = session.stepUps.map((stepUp) => ({
      ...stepUp,
      grant: stepUp === granting ? undefined : stepUp.grant,
      parkedForm: parking.includes(stepUp) ? undefined : stepUp.parkedForm,
    }));
    return { changes: { session: { id: session.id, stepUps } }, result: true };
  });
}
