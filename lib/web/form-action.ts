import { refresh } from "next/cache";
import { headers } from "next/headers";
import { redirect, unstable_rethrow } from "next/navigation";
import { translator, type Translator } from "#lib/i18n/translator";
import { authorise, lacks, type SessionAccess } from "#lib/mfa/step-up/access";
import { parkedFor } from "#lib/mfa/step-up/grants";
import type { Context } from "#lib/model/context";
import { explainRefusal } from "#lib/model/explain-refusal";
import { safePath } from "#lib/model/paths";
import type { Visit } from "#lib/model/session";
import { currentVisit } from "#lib/session/load";
import { TurnedAway } from "#lib/throttle/hashing";
import { blocksCookies } from "./cookie-probe.ts";
import {
  FORM_FIELD,
  problem,
  withoutSecrets,
  type Fields,
  type FormAction,
  type FormState,
} from "./form-state.ts";
import { guard, isOpenAccess, remedy, type Access, type Admitted } from "./guard.ts";
import { handleOnce } from "./receipts.ts";
import { requestContext, requestPath } from "./request.ts";
import { resumedFields, SIGNED_OUT, STAYS_FIELD } from "./resumption.ts";

export type Submitted<A extends Access> = Admitted<A> & { t: Translator; fields: Fields };

interface Options {
  /** Refuses bad input before a step-up is begun or a grant is used. It must change nothing and reveal nothing. */
  check?: (submitted: Submitted<SessionAccess>) => FormState | null;
  /** Where cancelling the step-up leads. Set it if the form's own page would only ask for the step-up again. */
  cancelTo?: string;
  /** For a public form that only works if the browser keeps a cookie. A browser that blocks cookies is told so. */
  needsCookies?: boolean;
  /** Return true to skip the step-up, if the form proves that it was begun while the last verification was fresh. */
  waivesStepUp?: (submitted: Submitted<SessionAccess>) => boolean;
}

/** What a form is answered with, in a shape that a receipt can hold. */
interface Reply {
  state: FormState;
  /** The `digest` of a thrown `redirect` or `notFound`. Next recognises those errors by it. */
  navigation?: string;
  leavesPageAlone?: boolean;
}

/**
 * Every server action is made with this function, which checks access first. If access needs a step-up, the form's
 * fields are parked, and `GuardedForm` sends them again after the step-up. A form that is sent twice takes effect
 * once, and gets the same answer both times. An unexpected error is shown as "try again", and keeps what was typed.
 */
export function formAction<A extends Access>(
  access: A,
  handle: (submitted: Submitted<A>) => Promise<FormState>,
  options: Options = {},
): FormAction {
  return async (_previous, form) => {
    const request = await requestContext();
    const t = translator(request.visitor.locale);
    const fields = readFields(form);
    if (options.needsCookies && blocksCookies(await headers()))
      return { ...problem(t("site.cookiesBlocked")), values: withoutSecrets(fields) };

    const act = async (ctx: Context): Promise<Reply> => {
      const admitted = isOpenAccess(access)
        ? { ...(await guard(access)), fields }
        : await admit(ctx, t, access, fields, options);
      return "state" in admitted
        ? admitted
        : { state: await handle({ ...admitted, ctx, t } as Submitted<A>) };
    };
    const { state, navigation, leavesPageAlone } = await handleOnce(request, fields, (ctx) =>
      act(ctx).catch(navigationReply),
    ).catch((err: unknown) => faultReply(request, t, err));

    // This is needed before a redirect too. Otherwise Back would show the page as it was before the action.
    if (!leavesPageAlone) refresh();
    if (navigation) throw Object.assign(new Error(navigation), { digest: navigation });
    return state.tone === "error" ? { values: withoutSecrets(fields), ...state } : state;
  };
}

function navigationReply(err: unknown): Reply {
  try {
    unstable_rethrow(err);
  } catch (navigation) {
    return { state: {}, navigation: (navigation as { digest: string }).digest };
  }
  throw err;
}

function faultReply({ log }: Context, t: Translator, err: unknown): Reply {
  const isTurnedAway = err instanceof TurnedAway;
  if (!isTurnedAway) log.error({ err }, "a form could not be handled");
  const message = isTurnedAway ? explainRefusal(t, err.wait) : t("outcomes.UNAVAILABLE");
  return { state: problem(message), leavesPageAlone: true };
}

/** Either the fields to act on, which may be those that a step-up parked, or the reply to give instead. */
async function admit(
  ctx: Context,
  t: Translator,
  access: SessionAccess,
  posted: Fields,
  { check, cancelTo, waivesStepUp }: Options,
): Promise<{ visit: Visit; fields: Fields } | Reply> {
  const visit = await currentVisit(ctx);
  const page = safePath(await requestPath());
  const detour = { returnTo: page, cancelTo: cancelTo ?? page };
  if (visit?.session.state !== "full") {
    // A redraw would redirect to sign-in, and lose what was typed.
    if (posted[STAYS_FIELD])
      return { state: { ...problem(t("site.ui.signedOut")), data: SIGNED_OUT }, leavesPageAlone: true };
    redirect(await remedy(ctx, visit ? "second-factor" : "sign-in", access, detour));
  }

  const form = posted[FORM_FIELD.id] ?? "";
  const isResumed = Boolean(posted[FORM_FIELD.resume]);
  const parked = parkedFor(ctx, visit.session, form);
  const fields = resumedFields(posted, parked?.fields);
  const submitted = { ctx, t, visit, fields };
  // The reply for when another tab has already sent the parked form, or is sending it at this moment.
  const sentElsewhere = { state: { message: t("site.ui.alreadySent"), values: withoutSecrets(posted) } };
  if (isResumed && !parked) return sentElsewhere;

  const lacking = lacks(ctx, visit, access, fields);
  const refusal = (!lacking || lacking === "step-up") && check?.(submitted);
  if (refusal) return { state: refusal };

  const isWaived = lacking === "step-up" && waivesStepUp?.(submitted);
  const lack = isWaived ? null : await authorise(ctx, visit, access, { form, fields, isResumed });
  if (!lack) return { visit, fields };
  if (isResumed && !lacking) return sentElsewhere;
  redirect(await remedy(ctx, lack, access, { ...detour, park: { form, fields } }));
}

/** Text only, with one kind of line ending and nothing that PostgreSQL cannot store. */
function readFields(form: unknown): Fields {
  if (!(form instanceof FormData)) return {};
  const texts = [...form].flatMap(([name, value]) =>
    typeof value === "string" && !name.startsWith("$")
      ? [[name, value.toWellFormed().replaceAll("\0", "").replaceAll("\r\n", "\n")]]
      : [],
  );
  return Object.fromEntries(texts) as Fields;
}
