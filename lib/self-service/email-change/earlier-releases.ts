// Only for changes of e-mail address that release 0.2.0 confirmed or may undo. That release knew nothing of settled
// factors: its undo kept every factor held at the change. Such a change is still undone as its mail promised.
import type { WaysIn } from "#lib/accounts/email-changes";
import type { AccountChange } from "#lib/accounts/change";
import type { Profile } from "#lib/model/account";
import { reaches, type MfaLevel } from "#lib/model/factor-types";
import { bestLevel } from "#lib/model/holdings";

/** What an instance of 0.2.0 on the same database expects to find. */
export const fieldsForRelease020 = (profile: Profile) => ({ level: bestLevel(profile), strongBrowsers: [] });

/** Any browser may remove factors if the account's level stays. A known one may go down to the level at the change. */
export function mayRemoveAsPromised(
  profile: Profile,
  before: WaysIn & { level?: MfaLevel },
  isKnown: boolean,
) {
  const left = bestLevel({
    ...profile,
    factors: profile.factors.filter(({ id }) => before.factorIds.includes(id)),
  });
  return reaches(left, bestLevel(profile)) || (isKnown && reaches(left, before.level ?? "strong"));
}

/** An intruder may have added a passkey before the change. Each must be used once beside the password again. */
export function demotePasskeysAsPromised({ factors, changes }: AccountChange): void {
  changes.factors = factors
    .filter(({ type }) => type === "WEBAUTHN")
    .map(({ id, data }) => ({ id, data: { ...(data as object), verifiesUser: undefined } }));
}
