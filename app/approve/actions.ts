"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { answerFromPhone, subscribePhone, subscriptionSchema } from "#lib/enrolment/approver";
import { claimPairing } from "#lib/enrolment/pairing";
import { readSixDigits } from "#lib/mfa/factors/normalise";
import { ownPrompt } from "#lib/mfa/pipeline/push-prompts";
import { withQuery } from "#lib/model/paths";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { parseJson } from "#lib/web/verification-forms";

// "public": a phone holds no session, only its own credential.

const answerFields = z.object({
  phoneId: z.uuid(),
  sessionId: z.uuid(),
  promptId: z.uuid(),
  decision: z.enum(["approve", "deny"]),
});

export const pairAction = formAction(
  "public",
  async ({ ctx, fields: { token = "" } }) => {
    // If the token is used up, the page is drawn again and says so.
    return (await claimPairing(ctx, token)) ? redirect("/approve") : {};
  },
  { needsCookies: true },
);

export const answerAction = formAction("public", async ({ ctx, t, fields }) => {
  const answer = answerFields.safeParse(fields).data;
  if (!answer) return problem(t("outcomes.INVALID_FORMAT.request"));
  const number = readSixDigits(fields.code) ?? "";
  if (answer.decision === "approve" && !number) return problem(t("approver.needsNumber"), "code");
  const own = await ownPrompt(ctx, answer.promptId);
  const result = await answerFromPhone(ctx, answer.phoneId, { ...answer, number });
  if (own && result === "approved") redirect(own.screenUrl);
  redirect(withQuery("/approve", { result, returnTo: own?.stepUpReturnTo }));
});

export const subscribeAction = formAction("public", async ({ ctx, t, fields }) => {
  const subscription = subscriptionSchema.safeParse(parseJson(fields.subscription)).data;
  const isSaved = subscription && (await subscribePhone(ctx, subscription));
  return isSaved ? {} : problem(t("approver.notifications.failed"));
});
