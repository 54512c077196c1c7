"use server";

import { redirect } from "next/navigation";
import { removeLost } from "#lib/enrolment/replace-factor";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { carriedIn, donePath, problemPath } from "../../paths";

// No step-up is needed: the ticket proves that this reader has just confirmed the new factor.
export const removeLostAction = formAction("own-security", async ({ ctx, visit, t, fields }) => {
  const { ticket, returnTo } = carriedIn(fields);
  const result = await removeLost(ctx, visit, ticket, Object.keys(fields));
  if (result === "none-chosen") return problem(t("recovery.replace.noneTicked"));
  redirect(
    result === "removed" ? donePath("removed-lost", returnTo) : problemPath("replacement-over", returnTo),
  );
});
