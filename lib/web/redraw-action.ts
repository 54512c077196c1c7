"use server";

import { formAction } from "./form-action.ts";

/** Changes nothing. Like every action, it answers with the current page, drawn afresh. */
export const redrawAction = formAction("public", async ({ ctx }) => {
  // Without the database the page could only be drawn as an error, so fail here, which leaves it as it is.
  await ctx.db.$queryRaw`SELECT 1`;
  return {};
});
