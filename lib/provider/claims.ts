import { createHash } from "node:crypto";
import { nearestOffered } from "#lib/i18n/locales";
import type { Account } from "#lib/model/account";

/** The `sub` by which other sites know an account: its id, or the old id that an import kept. */
export const subjectOf = ({ id, subject }: Pick<Account, "id" | "subject">) => subject ?? id;

/** With the prefix, a user name has 20 characters, the most that a forum such as Discourse takes by default. */
const USERNAME_DIGITS = 13;

/**
 * Forums print this name, so it says nothing about its owner. It follows from the `sub` alone and uses no key,
 * so it never changes, even if the accounts move to another installation. Its 67 bits keep it unique.
 */
export function usernameOf(account: Pick<Account, "id" | "subject">): string {
  const digest = createHash("sha256").update(subjectOf(account)).digest("hex");
  return `reader_${BigInt(`0x${digest}`).toString(36).slice(-USERNAME_DIGITS)}`;
}

/** What each scope gives. `acr`, `amr` and `auth_time` describe the sign-in, so they are not in `claimsOf`. */
export const CLAIMS_BY_SCOPE = {
  openid: ["sub", "email", "email_verified", "role", "entitlements", "acr", "amr", "auth_time"],
  email: ["email", "email_verified"],
  profile: ["name", "preferred_username", "locale"],
};

/** What an account may do. It is read afresh for every token, and for every question about a token. */
export const rightsOf = ({ role, entitlements }: Account) => ({ role, entitlements });

export const claimsOf = (account: Account) => ({
  sub: subjectOf(account),
  email: account.email,
  email_verified: account.emailVerified,
  ...rightsOf(account),
  name: account.name ?? undefined,
  preferred_username: usernameOf(account),
  locale: nearestOffered(account.locale),
});
