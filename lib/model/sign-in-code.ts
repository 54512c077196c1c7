import type { Account, Profile } from "./account.ts";
import type { Services } from "./context.ts";
import type { MfaLevel } from "./factor-types.ts";
import { activeOfType, bestLevel } from "./holdings.ts";
import { isStaff } from "./roles.ts";
import type { Session } from "./session.ts";

export const CODE_DIGITS = 8;

export const CODE_PATH = "/sign-in/code";
export const UNLOCK_PATH = `${CODE_PATH}/unlock`;

type Site = Pick<Services, "config" | "senders">;

export const offersSignInCode = ({ config, senders }: Site) =>
  config.SIGN_IN_BY_CODE && senders.mail !== null;

export const canSignInByCode = (site: Site, { role }: Account) => offersSignInCode(site) && !isStaff(role);

/** The account's only factor is e-mail codes, and they work. */
export const hasOnlyEmailCodes = (profile: Profile) =>
  bestLevel(profile) === "basic" && activeOfType(profile, "EMAIL").length > 0;

/** The session has shown the mailbox and nothing else. Another mailed code is then no second step. */
export const restsOnMailbox = (session?: Session) => session?.via === "code" && session.mfaLevel === "none";

/** The highest level that a step-up can give this session. */
export function reachableLevel(visit: Profile & { session?: Session }): MfaLevel {
  const best = bestLevel(visit);
  return best === "basic" && restsOnMailbox(visit.session) ? "none" : best;
}

/**
 * If an account has no password and only e-mail codes, a mailed sign-in code proves everything. No second step
 * follows.
 */
export const codeShowsAll = (profile: Profile) => !profile.account.passwordHash && hasOnlyEmailCodes(profile);
