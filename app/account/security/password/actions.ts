"use server";

import { redirect } from "next/navigation";
import { passwordProblem } from "#lib/accounts/password-rules";
import { changePassword } from "#lib/self-service/change-password";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { donePath } from "../paths";

export const changePasswordAction = formAction(
  "change-password",
  async ({ ctx, visit, t, fields: { password = "" } }) => {
    const result = await changePassword(ctx, visit, password);
    if (result === "same") return problem(t("securityPage.password.same"), "password");
    redirect(result === "changed" ? donePath("password-changed") : "/sign-in");
  },
  {
    check({ ctx, visit, t, fields: { password = "" } }) {
      const reason = passwordProblem(t, ctx.config, password, visit.account.email);
      return reason ? problem(reason, "password") : null;
    },
  },
);
