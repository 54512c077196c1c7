import type { AccountChange } from "#lib/accounts/change";
import type { Context } from "#lib/model/context";
import type { Refusal } from "#lib/model/outcomes";

/** The suspension is revealed only after a correct first step. */
export function refuseSuspended({ config }: Context, { audit }: Pick<AccountChange, "audit">): Refusal {
  audit({ outcome: "SUSPENDED_SIGN_IN" });
  return { outcome: "ACCOUNT_SUSPENDED", redirectTo: "/sign-in/suspended", contact: config.SUPPORT_CONTACT };
}
