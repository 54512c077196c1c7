"use server";

import { acceptInvitation } from "#lib/admin/invite";
import { formAction } from "#lib/web/form-action";
import { choosePassword } from "#lib/web/link-forms";

export const acceptInvitationAction = formAction("public", choosePassword(acceptInvitation));
