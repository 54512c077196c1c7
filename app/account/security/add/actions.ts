"use server";

import { redirect } from "next/navigation";
import { beginAuthenticator, confirmCode, sendSetUpCode } from "#lib/enrolment/code-set-up";
import type { SetUpResult } from "#lib/enrolment/finish-set-up";
import { beginKey, confirmKey } from "#lib/enrolment/key-set-up";
import { ADDABLE_TYPES, MAX_NAME_LENGTH, readName, type AddableType } from "#lib/enrolment/limits";
import { beginPairing, confirmPairing } from "#lib/enrolment/pairing";
import type { Stopped } from "#lib/enrolment/pending";
import { ticketToRemoveLost, usedRecoveryCode } from "#lib/enrolment/replace-factor";
import { holdsTicket, ticketToAdd } from "#lib/enrolment/tickets";
import type { Translator } from "#lib/i18n/translator";
import { activeOfType } from "#lib/model/holdings";
import type { Refusal } from "#lib/model/outcomes";
import { withQuery } from "#lib/model/paths";
import { isRecovering, REPLACE_PATH } from "#lib/model/recovery";
import { formAction, type Submitted } from "#lib/web/form-action";
import { problem, type Fields, type FormState } from "#lib/web/form-state";
import { parseJson, refusalState } from "#lib/web/verification-forms";
import { addPath, carriedIn, recoveryCodesPath, donePath, problemPath, SECURITY_PATH } from "../paths";

type SetUpForm = Submitted<"change-factors">;

const SET_UP = {
  cancelTo: SECURITY_PATH,
  waivesStepUp: ({ ctx, visit, fields }: SetUpForm) => holdsTicket(ctx, visit, "add", fields.ticket),
};
const CANNOT_ADD: Stopped = { problem: "cannot-add" };

const typeIn = (fields: Fields) => ADDABLE_TYPES.find((type) => type === fields.type);

const carriedOn = ({ ctx, visit, fields }: SetUpForm) => ({
  ...carriedIn(fields),
  ticket: ticketToAdd(ctx, visit, fields.ticket),
});

function explain(t: Translator, stop: Stopped | Refusal): FormState {
  if ("outcome" in stop) return refusalState(t, stop);
  if (stop.problem === "cannot-add") redirect(problemPath(stop.problem));
  const isAboutNumber = ["bad-number", "not-mobile", "other-country"].includes(stop.problem);
  return problem(t(`enrolment.problems.${stop.problem}`), isAboutNumber ? "phone" : undefined);
}

/** A QR code is made by this POST, so that the page that shows it can be reloaded at will. */
export const beginAction = formAction(
  "change-factors",
  async (form) => {
    const { ctx, visit, t, fields } = form;
    const type = typeIn(fields);
    if (!type) return explain(t, CANNOT_ADD);
    const begin = type === "TOTP" ? beginAuthenticator : type === "PUSH" ? beginPairing : null;
    const stop = await begin?.(ctx, visit);
    return stop ? explain(t, stop) : redirect(addPath(type, carriedOn(form)));
  },
  SET_UP,
);

export const beginKeyAction = formAction(
  "change-factors",
  async ({ ctx, visit, t, fields }) => {
    // Checked before the ceremony, which leaves a credential on the key.
    if (readName(fields.name) === null) return nameTooLong(t);
    const begun = await beginKey(ctx, visit);
    return "options" in begun ? { data: begun.options } : explain(t, begun);
  },
  SET_UP,
);

export const sendAction = formAction(
  "change-factors",
  async (form) => {
    const { ctx, visit, t, fields } = form;
    const type = typeIn(fields);
    if (type !== "SMS" && type !== "EMAIL") return explain(t, CANNOT_ADD);
    const stop = await sendSetUpCode(ctx, visit, type, fields.phone);
    if (stop) return explain(t, stop);
    if (fields.again) return { tone: "success", message: t("enrolment.setUp.sentAgain") };
    redirect(addPath(type, carriedOn(form)));
  },
  SET_UP,
);

export const confirmAction = formAction(
  "change-factors",
  async (submitted) => {
    const { t, fields } = submitted;
    const type = typeIn(fields);
    const name = readName(fields.name);
    if (!type) return explain(t, CANNOT_ADD);
    if (name === null) return nameTooLong(t);

    const result = await confirm(submitted, type, name);
    if ("added" in result) {
      const next = await afterAdding(submitted);
      redirect(result.hasNewRecoveryCodes ? recoveryCodesPath(next) : (next ?? donePath("added")));
    }
    // The set-up has ended and its form is no longer drawn, so the page must show the reason.
    if ("problem" in result && result.problem === "start-again") {
      redirect(withQuery(addPath(type, carriedOn(submitted)), { ended: "1" }));
    }
    return explain(t, result);
  },
  SET_UP,
);

/** `visit` is from before the factor was added. */
async function afterAdding({ ctx, visit, fields }: SetUpForm): Promise<string | undefined> {
  if (isRecovering(ctx, visit)) return donePath("recovered");
  const { returnTo, replacing } = carriedIn(fields);
  // A new phone number has already replaced the old number, so there is no lost factor to remove.
  const replacedNumber = fields.type === "SMS" && activeOfType(visit, "SMS").length > 0;
  if (replacedNumber && (!replacing || replacing === "SMS")) return donePath("number-replaced", returnTo);
  const ticket = (replacing || usedRecoveryCode(visit)) && (await ticketToRemoveLost(ctx, visit));
  if (ticket) return withQuery(`${REPLACE_PATH}/remove`, { ticket, replacing, returnTo });
  return replacedNumber ? donePath("number-replaced", returnTo) : returnTo;
}

function confirm({ ctx, visit, fields }: SetUpForm, type: AddableType, name: string): Promise<SetUpResult> {
  if (type === "PUSH") return confirmPairing(ctx, visit);
  if (type === "WEBAUTHN") return confirmKey(ctx, visit, { credential: parseJson(fields.credential), name });
  return confirmCode(ctx, visit, type, { code: fields.code, name });
}

function nameTooLong(t: Translator): FormState {
  return problem(t("enrolment.problems.long-name", { max: MAX_NAME_LENGTH }), "name");
}
