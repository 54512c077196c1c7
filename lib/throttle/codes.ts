import type { Context, Services } from "#lib/model/context";
import { ipBudget, budget, type Budget } from "./budget.ts";

/** For any text to a confirmed number. */
export const textBudgets = (services: Services, number: string, ...whose: string[]): Budget[] => [
  budget(services, "CAP_TEXTS_PER_NUMBER", number, ...whose),
  budget(services, "CAP_TEXTS_PER_SITE"),
];

/** Anyone can have a set-up code sent to any number, so set-ups leave half of a budget to those who sign in. */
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
   * A familiar browser does not answer for others at its IP address. Nor does the one that reset the password
   * answer for the codes that the old password's holder had sent.
   */
  askedBy: "set-up" | "stranger" | "familiar" | "resetter";
}

/** What sending one code draws on, the narrowest first. */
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
