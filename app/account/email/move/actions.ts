"use server";

import { confirmMove } from "#lib/self-service/email-change/staff-move";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";

// The page is drawn again afterwards, and shows whether the account has moved.
export const confirmMoveAction = formAction("public", async ({ ctx, t, fields }) =>
  (await confirmMove(ctx, fields.token)) === "taken"
    ? problem(t("account.move.taken", { contact: ctx.config.SUPPORT_CONTACT }))
    : {},
);
