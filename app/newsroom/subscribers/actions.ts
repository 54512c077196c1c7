"use server";

import { redirect } from "next/navigation";
import { exportDetour } from "#lib/admin/paths";
import { formAction } from "#lib/web/form-action";
import { stepUpPath } from "#lib/web/guard";

/** This only begins the step-up, so it needs no fresh verification itself. The download then uses up the step-up. */
export const askForExportAction = formAction("view-newsroom", async ({ ctx, fields }) => {
  redirect(await stepUpPath(ctx, { action: "export-subscribers", ...exportDetour(fields.q) }));
});
