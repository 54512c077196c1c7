import type { Account } from "#lib/model/account";
import { isStaff } from "#lib/model/roles";
import type { Config } from "#lib/platform/config";

/** Without PAPER_ENTITLEMENT, signing in is enough. Staff need no subscription to their own paper. */
export const mayReadPaidArticles = ({ PAPER_ENTITLEMENT }: Config, { role, entitlements }: Account) =>
  !PAPER_ENTITLEMENT || isStaff(role) || entitlements.includes(PAPER_ENTITLEMENT);
