// A pass from the help desk stands in for the second factor, once. It has the shape of a recovery code and
// is judged as one, so the same screens, attempt limits and replacement of the lost factor apply to it.
import type { Account, Pass } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { sameSecret } from "#lib/platform/keys";
import type { Judged } from "./verifier.ts";

/** Every pass starts with this. No recovery code does, since its first character is its place in a set of 20 at most. */
export const PASS_MARK = "9";

/** The role is part of the hash, so a pass issued to a reader can never open a staff account. */
export const hashPass = ({ keys }: Services, { id, role }: Account, code: string) =>
  keys.hash("help-desk-pass", id, role, code);

export const livePass = ({ now }: Pick<Services, "now">, { pass }: Account): Pass | null =>
  pass && !pass.used && now() < pass.expiresAt ? pass : null;

/** Stored as the verification's `RECOVERY_CODE` challenge, to record that a pass was used in place of a code. */
export const PASS_NOTE = "help-desk-pass";

export function judgePass(services: Services, account: Account, code: string): Judged {
  const { pass } = account;
  const details = { pass: true };
  if (!pass || !sameSecret(pass.hash, hashPass(services, account, code))) {
    return { kind: "wrong", failure: "INVALID_CODE" };
  }
  if (pass.used) return { kind: "wrong", failure: "REPLAYED_CODE", details };
  if (!livePass(services, account)) return { kind: "wrong", failure: "EXPIRED_CODE", details };
  return {
    kind: "right",
    challenge: PASS_NOTE,
    spentPass: { ...pass, used: true },
    effects: [{ type: "notify", notice: { kind: "pass-used" } }],
  };
}
