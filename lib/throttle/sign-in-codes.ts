import type { Services } from "#lib/model/context";
import { isGmail } from "#lib/platform/sso-providers";
import { DAY } from "#lib/platform/time";
import { budget, type Budget } from "./budget.ts";

/** The allowance of every browser that has none of its own. `sign-in/code/allowance.ts` explains allowances. */
export const SHARED_ALLOWANCE = "shared";

export const dailyCodeBudget = (services: Services, ...whose: string[]): Budget => ({
  ...budget(services, "CAP_SIGN_IN_CODES_PER_DAY", ...whose),
  windowMs: DAY,
});

/** The inbox that an e-mail address usually leads to. Most mail services ignore a "+tag". Gmail also ignores dots. */
export function inboxOf(email: string): string {
  const [name = "", domain = ""] = email.replace(/(?<=.)\+.*@/, "@").split("@");
  return isGmail(email) ? `${name.replaceAll(".", "")}@gmail.com` : `${name}@${domain}`;
}

/** One inbox gets as many unused codes, or links, as this many e-mail addresses do. */
export const EMAIL_ADDRESSES_PER_INBOX = 3;

/** Without this cap, a stranger could flood an inbox by asking for mai+1@, mai+2@ and so on. */
export function inboxBudget(services: Services, email: string): Budget {
  const daily = dailyCodeBudget(services, "inbox", inboxOf(email));
  return { ...daily, limit: daily.limit * EMAIL_ADDRESSES_PER_INBOX };
}

/** The caps on the sign-in codes mailed to one e-mail address. A code that is used is given back to `unusedCodes`. */
export const signInCodeBudgets = (services: Services, email: string, allowance: string) => ({
  allCodes: budget(services, "CAP_CODES_PER_ACCOUNT", email, allowance),
  unusedCodes: [
    dailyCodeBudget(services, email, allowance),
    ...(allowance === SHARED_ALLOWANCE ? [inboxBudget(services, email)] : []),
  ],
});
