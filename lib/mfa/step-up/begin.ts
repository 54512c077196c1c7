import { decide, type Decision } from "#lib/mfa/pipeline/decide";
import { withoutAcceptedAnswer } from "#lib/mfa/pipeline/duplicate";
import { newProgress, offeredMethods } from "#lib/mfa/pipeline/offers";
import { observe, weighRisk } from "#lib/mfa/risk/signals";
import type { Context } from "#lib/model/context";
import type { FactorRequired, Refusal, Success } from "#lib/model/outcomes";
import { DEFAULT_DESTINATION, safePath } from "#lib/model/paths";
import type { SensitiveAction } from "#lib/model/sensitive-actions";
import { deadlineOf, hasRunOut, type ParkedForm, type StepUp } from "#lib/model/session";
import { HOUR } from "#lib/platform/time";
import { liveOwnStepUp } from "#lib/session/earlier-releases";
import { KEPT_STEP_UPS, noteBegunHere } from "#lib/session/step-up-cookie";
import { signedStepUpId } from "#lib/session/verifications";
import { lacks } from "./access.ts";

const KEPT_FORMS = 5;

export interface StepUpRequest {
  action: SensitiveAction;
  returnTo?: unknown;
  /** Where Cancel leads. It must not be a page that asks for the step-up again. */
  cancelTo?: string;
  /** The form to keep until the step-up is done. */
  park?: ParkedForm;
  /** The caller will redirect a tab to the step-up's URL. Otherwise the caller is a program. */
  forTab?: boolean;
}

type Result = FactorRequired | Success | Refusal;

/** Opens a step-up on a full session, unless the action's rule is met already. */
export function beginStepUp(ctx: Context, request: StepUpRequest): Promise<Result> {
  const { action, cancelTo = DEFAULT_DESTINATION, park, forTab } = request;
  const returnTo = safePath(request.returnTo);
  const begunBy = park ? "form" : forTab ? "page" : "program";

  return decide(ctx, async (snapshot): Promise<Decision<Result>> => {
    if (!snapshot || snapshot.superseded) return { result: { outcome: "FORBIDDEN" } };
    const { account, session } = snapshot;
    const lack = lacks(ctx, snapshot, action, park?.fields);
    if (!lack || lack === "consent") {
      const { mfaLevel, factorFallback } = session;
      return { result: { outcome: "SUCCESS", redirectTo: returnTo, mfaLevel, factorFallback } };
    }
    if (lack !== "step-up") return { result: { outcome: "FORBIDDEN" } };

    const required = (stepUp: StepUp, verificationId: string): Result => ({
      outcome: "MFA_REQUIRED",
      factorTypes: offeredMethods(ctx, snapshot, stepUp),
      verificationId,
    });
    // A program that asks again keeps its step-up, so that a code already sent stays good. It gets the id
    // without the signature, because this request may come from a copy of its cookies.
    const own = begunBy === "program" ? liveOwnStepUp(ctx, session) : undefined;
    if (own?.begunBy === "program" && own.action === action && own.returnTo === returnTo)
      return { result: required(own, own.id) };

    const risk = weighRisk(ctx, account, await observe(ctx, account.id), session.browser);
    const previous = session.stepUps.find((each) => each.action === action);
    const stepUp: StepUp = {
      ...newProgress(ctx, snapshot, { action, raised: risk.action !== "allow" }),
      status: "open",
      action,
      begunBy,
      returnTo,
      cancelTo,
      parkedForm: park,
      restarted: hasJustRunOut(ctx, previous),
    };
    const stepUps = withinLimits([stepUp, ...session.stepUps]);
    return {
      changes: {
        session: { id: session.id, stepUps, proof: withoutAcceptedAnswer(snapshot) },
        events: [{ outcome: "STEP_UP_REQUIRED", details: { action } }],
      },
      // Next lets no page set a cookie.
      afterwards: () => (begunBy === "page" ? undefined : noteBegunHere(ctx, stepUp.id)),
      result: required(stepUp, signedStepUpId(ctx, stepUp.id)),
    };
  });
}

/** Whether the step-up ran out within the last hour. After that, telling the reader about it would only puzzle them. */
function hasJustRunOut(ctx: Context, stepUp: StepUp | undefined): boolean {
  return stepUp?.status === "open" && hasRunOut(ctx, stepUp) && ctx.now() - deadlineOf(ctx, stepUp) < HOUR;
}

/**
 * Drops the oldest step-ups. Those that hold a form have a limit of their own, so that reloading a guarded page
 * cannot drop what was typed.
 */
function withinLimits(stepUps: StepUp[]): StepUp[] {
  const withForms = stepUps.filter(({ parkedForm }) => parkedForm).slice(0, KEPT_FORMS);
  return stepUps.flatMap((stepUp, index) => {
    if (withForms.includes(stepUp)) return stepUp;
    return index < KEPT_STEP_UPS ? { ...stepUp, parkedForm: undefined } : [];
  });
}
