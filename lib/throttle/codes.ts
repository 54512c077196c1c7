import type { Context, Services } from "#lib/model/context";
import { ipBudget, budget, type Budget } from "./budget.ts";

/** The budgets that any text message to a confirmed number counts against. */
export const textBudgets = (services: Services, number: string, ...whose: string[]): Budget[] => [
  budget(services, "CAP_TEXTS_PER_NUMBER", number, ...whose),
  budget(services, "CAP_TEXTS_PER_SITE"),
];

/**
 * Anyone can have a set-up code sent to any number. So set-ups get only half of a budget, which leaves the rest for
 * sign-ins.
 */
const halfOf = ({ cap, key, limit }: Budget): Budget => ({
  cap,
  key: `${key}:set-up`,
  limit: Math.ceil(limit / 2),
});

interface Code {
  accountId: string;
  /** Null for a code by e-mail. */
  number: string | null;
  /**
   * A familiar browser is not charged for others at its IP address. The browser that reset the password is not
   * charged for the codes that the old password's holder asked for.
   */
  askedBy: "set-up" | "stranger" | "familiar" | "resetter";
}

/** The budgets that sending one code counts against, the narrowest first. */
export function codeBudgets(ctx: Context, { accountId, number, askedBy }: Code): Budget[] {
  const apart = askedBy === "resetter" ? [askedBy] : [];
  const texts = number ? textBudgets(ctx, number, ...apart) : [];
  const ofIp = ipBudget(ctx, number ? "CAP_TEXTS_PER_ADDRESS" : "CAP_MAILS_PER_ADDRESS");
  return [
    budget(ctx, "CAP_CODES_PER_ACCOUNT", accountId, ...apart),
    ...(askedBy === "set-up" || askedBy === "stranger" ? [ofIp] : []),
    ...(askedBy === "set-up" ? texts.map(halfOf) : []),
    ...texts,
  ];
}
