"use server";

import { MAX_NAME_LENGTH } from "#lib/accounts/details";
import { changeName } from "#lib/self-service/change-name";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";

export const changeNameAction = formAction("signed-in", async ({ ctx, visit, t, fields: { name = "" } }) => {
  if (!(await changeName(ctx, visit.account.id, name)))
    return problem(t("account.name.invalid", { length: MAX_NAME_LENGTH }), "name");
  return { tone: "success", message: t(name.trim() ? "account.name.saved" : "account.name.removed") };
});
