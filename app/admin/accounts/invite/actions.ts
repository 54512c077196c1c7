"use server";

import { emailAddress, readableEmail } from "#lib/accounts/email-address";
import { inviteStaff } from "#lib/admin/invite";
import { duration } from "#lib/i18n/translator";
import { STAFF_ROLES } from "#lib/model/roles";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { CHECK_EMAIL } from "../../form-options";

export const inviteStaffAction = formAction(
  "invite-staff",
  async ({ ctx, t, visit, fields }) => {
    const email = emailAddress.parse(fields.email);
    const role = STAFF_ROLES.find((each) => each === fields.role);
    if (!role) return problem(t("admin.role.unknown"), "role");
    const { outcome } = await inviteStaff(ctx, email, role, visit.account.id);
    if (outcome === "no-mail") return problem(t("admin.noMail"));
    if (outcome === "taken") return problem(t("admin.invite.taken"), "email");
    const life = duration(t, ctx.config.SIGN_UP_LINK_SECONDS);
    return { tone: "success", message: t("admin.invite.done", { email: readableEmail(email), life }) };
  },
  CHECK_EMAIL,
);
