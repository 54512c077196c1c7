/*
 * FOR EARLIER RELEASES. Everything that sessions need only for the sake of releases 0.1.0 and 0.2.0 is here: the
 * shapes in which they store step-ups and single sign-ons, and the rule for programs that send no `verificationId`.
 */
import type { SessionPatch } from "#lib/accounts/commit";
import type { Context, Services } from "#lib/model/context";
import { DEFAULT_DESTINATION } from "#lib/model/paths";
import { SENSITIVE_ACTIONS, type SensitiveAction } from "#lib/model/sensitive-actions";
import {
  hasRunOut,
  type LastSuccess,
  type ParkedForm,
  type Session,
  type SignIn,
  type StepUp,
} from "#lib/model/session";
import { tryToOpen } from "#lib/platform/keys";
import { HOUR, SECOND } from "#lib/platform/time";
import { hasStepUpCookie, wasBegunHere } from "./step-up-cookie.ts";

// Stored shapes. A 0.2.0 instance may run beside this one, so we read and write the columns as it does.

type StoredStepUp = Omit<StepUp, "status" | "parkedForm" | "grant"> & {
  wasPassed?: boolean;
  isSpent?: boolean;
};
type StoredForm = ParkedForm & { at: number; stepUp?: Pick<StepUp, "id" | "action"> };
/** What release 0.1.0 stored about its newest parked form, beside the encrypted list. */
type NewestForm = { form: string; action: SensitiveAction; verificationId: string };

export interface SessionRow extends Omit<Session, "verification" | "stepUps" | "proof" | "parked" | "grant"> {
  /** Release 0.1.0 kept a full session's only step-up here too. */
  verification: SignIn | StoredStepUp | null;
  stepUps: StoredStepUp[] | null;
  proof: (NonNullable<Session["proof"]> & { receipt?: LastSuccess }) | null;
  /** Every `StoredForm`, encrypted, because one may hold a new password. */
  parked: ({ sealedFields: string; at: number } & Partial<NewestForm>) | null;
  /** Written by release 0.1.0 only. */
  grant: { action: SensitiveAction; expiresAt: number } | null;
}

export function fromRow(services: Services, row: SessionRow): Session {
  const { verification: column, proof } = row;
  const lifeOfGrant = services.config.MFA_STEP_UP_SECONDS * SECOND;
  const stored = [...(row.stepUps ?? []), ...(column?.action ? [column] : [])];
  const stepUps = stored.map(({ wasPassed, isSpent, ...stepUp }): StepUp => {
    if (!stepUp.endedAt) return { ...stepUp, status: "open" };
    const grant = wasPassed && !isSpent ? { expiresAt: stepUp.endedAt + lifeOfGrant } : undefined;
    return { ...stepUp, status: wasPassed ? "passed" : "cancelled", grant };
  });

  if (row.grant)
    stepUps.push({
      ...standIn("grant", row.grant.action, row.grant.expiresAt - lifeOfGrant, true),
      grant: row.grant,
    });
  for (const { form, fields, at, stepUp } of readForms(services, row)) {
    const id = stepUp?.id ?? (row.parked?.form === form ? row.parked.verificationId : null) ?? `form-${at}`;
    const action = stepUp?.action ?? row.parked?.action;
    const owner = stepUps.find((each) => each.id === id);
    const parkedForm = { form, fields };
    const isPassed = id === proof?.receipt?.verificationId;
    if (owner) owner.parkedForm ??= parkedForm;
    else if (action)
      stepUps.push({ ...standIn(id, action, at, isPassed), parkedForm, begunBy: stepUp && "form" });
  }

  return {
    ...row,
    verification: column && !column.action ? column : null,
    stepUps,
    proof: proof && { ...proof, ...{ receipt: undefined }, success: proof.receipt },
  };
}

/** Makes up an ended step-up, to hold a grant or a form that an earlier release stored on its own. */
function standIn(id: string, action: SensitiveAction, at: number, isPassed: boolean): StepUp {
  const progress = { startedAt: at, firstOffered: null, passed: [], reasons: [], challenges: {} };
  const paths = { returnTo: DEFAULT_DESTINATION, cancelTo: DEFAULT_DESTINATION };
  return { ...progress, ...paths, id, action, endedAt: at, status: isPassed ? "passed" : "cancelled" };
}

function readForms({ keys, now }: Services, { id, parked }: SessionRow): StoredForm[] {
  const json = parked && tryToOpen(keys, parked.sealedFields, `parked:${id}`);
  return (JSON.parse(json ?? "[]") as StoredForm[]).filter(({ at }) => now() - at < HOUR);
}

/** The reverse of `fromRow`, for the columns that a change writes. */
export function toRow({ keys }: Services, { proof, stepUps, ...rest }: SessionPatch): SessionPatch {
  const row: Partial<SessionRow> = {
    proof: proof && { ...proof, success: undefined, receipt: proof.success },
  };
  if (stepUps) {
    const forms = stepUps.flatMap(({ id, action, startedAt, parkedForm }): StoredForm[] =>
      parkedForm ? [{ ...parkedForm, at: startedAt, stepUp: { id, action } }] : [],
    );
    const sealedFields = keys.seal(JSON.stringify(forms), `parked:${rest.id}`);
    row.parked = forms[0] ? { sealedFields, at: forms[0].at } : null;
    row.stepUps = stepUps.map(({ status, grant, ...stepUp }) => {
      const wasPassed = status === "passed";
      return { ...stepUp, parkedForm: undefined, wasPassed, isSpent: wasPassed && !grant };
    });
    row.verification = row.grant = null;
  }
  return { ...rest, ...row } as SessionPatch;
}

/** A single sign-on that release 0.1.0 or 0.2.0 began. They stored nothing, and encrypted the trip into `state`. */
export function tripInState({ keys }: Services, secret: string, state: string) {
  const json = tryToOpen(keys, state, `sso:${secret}`);
  return json ? { ...(JSON.parse(json) as { returnTo: string; startedAt: number }), providerId: "" } : null;
}

// Requests without a signed id. Programs written for 0.1.0 send none, so we work out which step-up they mean.

const isLive = (ctx: Context, stepUp: StepUp) => stepUp.status === "open" && !hasRunOut(ctx, stepUp);

/** The newest step-up in the caller's cookie, if it can still be passed. */
export function liveOwnStepUp(ctx: Context, { stepUps }: Session): StepUp | undefined {
  const own = stepUps.find(({ id }) => wasBegunHere(ctx, id));
  return own && isLive(ctx, own) ? own : undefined;
}

/** The open step-ups that the caller may have begun, newest first. */
function candidates(ctx: Context, session: Session): StepUp[] {
  const own = liveOwnStepUp(ctx, session);
  if (own) return [own];
  // The cookie does not list every step-up: a page cannot set it, and a program may keep only the session's cookie.
  const isUnlisted = ({ begunBy }: StepUp) =>
    begunBy !== "form" && (begunBy !== "program" || !hasStepUpCookie(ctx));
  const lastOwn = session.stepUps.find(({ id }) => wasBegunHere(ctx, id));
  return session.stepUps.filter(
    (each) =>
      each.status === "open" &&
      (each === lastOwn || (isUnlisted(each) && each.startedAt >= (session.proof?.at ?? 0))),
  );
}

/** The step-ups that the caller may mean, if guessing among them could grant the wrong action. Otherwise none. */
export function ambiguousStepUps(ctx: Context, session: Session): StepUp[] {
  const live = ctx.visitor.verificationId ? [] : candidates(ctx, session).filter((each) => isLive(ctx, each));
  const actions = [...new Set(live.map(({ action }) => action))];
  return actions.length > 1 && actions.some((action) => SENSITIVE_ACTIONS[action].singleUse) ? live : [];
}

export function stepUpWithoutSignedId(ctx: Context, session: Session): StepUp | undefined {
  const [plainId] = ctx.visitor.verificationId?.split(".") ?? [];
  // Release 0.1.0 drew a step-up on the sign-in's screen.
  const isNamed = ({ id, begunBy, status }: StepUp) =>
    id === plainId || (plainId === "sign-in" && !begunBy && status === "open");
  const stepUp = plainId ? session.stepUps.find(isNamed) : candidates(ctx, session)[0];
  return stepUp && claimStepUp(stepUp, wasBegunHere(ctx, stepUp.id) ? "cookie" : "nothing");
}

/** What a request can show to prove that it began a step-up, weakest first. */
const EVIDENCE = ["nothing", "cookie", "signedId"] as const;

/**
 * A push approval is collected without a code, and a factor that was passed is not asked for again. A copy of the
 * cookies must get neither. So a step-up stores in `claimed` the strongest evidence that a request has shown for it.
 * A request with stronger evidence discards any earlier push prompt. To a request with weaker evidence, a step-up
 * that has a prompt or a passed factor looks cancelled.
 */
export function claimStepUp(stepUp: StepUp, evidence: (typeof EVIDENCE)[number]): StepUp {
  const { claimed = 0, challenges, passed, begunBy } = stepUp;
  const rank = EVIDENCE.indexOf(evidence);
  if (!begunBy || stepUp.status !== "open" || rank === claimed) return stepUp;
  if (rank > claimed) return { ...stepUp, claimed: rank, challenges: { ...challenges, PUSH: undefined } };
  return challenges.PUSH || passed.length > 0 ? { ...stepUp, status: "cancelled" } : stepUp;
}
