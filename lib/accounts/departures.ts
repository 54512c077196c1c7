// What is remembered of a reader who has deleted their account or left an e-mail address, so that a rerun of an
// import does not bring them back. Only keyed hashes are stored, and they name no account.
import type { Account } from "#lib/model/account";
import type { Keys } from "#lib/platform/keys";

export const departureHash = (keys: Keys, kind: "email" | "id" | "subject", value: string) =>
  keys.hash("departure", kind, value);

/** "7" is a different person in each system that counts its users, but a UUID or "auth0|5f1…" is always the same. */
export const namesOnePerson = (oldId: string) => !/^\d{1,10}$/.test(oldId);

export function departuresOnDeletion(keys: Keys, { email, externalId, subject }: Account): string[] {
  const ids = [externalId, subject].filter((id) => id !== null).filter(namesOnePerson);
  return [
    departureHash(keys, "email", email),
    ...ids.map((id) => departureHash(keys, "id", id)),
    // Other sites still know this `sub`, so it must never go to someone else.
    ...(subject ? [departureHash(keys, "subject", subject)] : []),
  ];
}
