import type { Services } from "#lib/model/context";
import { DAY } from "#lib/platform/time";
import { budget, type Budget } from "./budget.ts";

/** The allowance of every browser that has none of its own. `sign-in/code/allowance.ts` explains allowances. */
export const SHARED_ALLOWANCE = "shared";

export const dailyCodeBudget = (services: Services, ...whose: string[]): Budget => ({
  ...budget(services, "CAP_SIGN_IN_CODES_PER_DAY", ...whose),
  windowMs: DAY,
});

/** The caps on the sign-in codes mailed to one address. */
export const signInCodeBudgets = (services: Services, email: string, allowance: string) => ({
  allCodes: budget(services, "CAP_CODES_PER_ACCOUNT", email, allowance),
  unusedCodes: dailyCodeBudget(services, email, allowance),
});
