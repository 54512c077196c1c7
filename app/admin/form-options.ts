import { emailAddress } from "#lib/accounts/email-address";
import { DEFAULT_DESTINATION } from "#lib/model/paths";
import type { Submitted } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";

/** Cancelling the step-up leaves the console, because its pages would ask for the same step-up again. */
export const LEAVE_CONSOLE = { cancelTo: DEFAULT_DESTINATION };

/** Refuses a malformed `email` field before a step-up is asked for. */
export const CHECK_EMAIL = {
  check: ({ t, fields }: Submitted<"public">) =>
    emailAddress.safeParse(fields.email).success ? null : problem(t("links.badEmail"), "email"),
};
