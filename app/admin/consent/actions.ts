"use server";

import { redirect } from "next/navigation";
import { giveConsent } from "#lib/admin/consent";
import { safePath } from "#lib/model/paths";
import { formAction } from "#lib/web/form-action";
import { LEAVE_CONSOLE } from "../form-options";

export const consentAction = formAction(
  "admin-consent",
  async ({ ctx, visit, fields }) => {
    await giveConsent(ctx, visit.session);
    redirect(safePath(fields.returnTo, "/admin"));
  },
  LEAVE_CONSOLE,
);
