import { whichPassword } from "#lib/accounts/imported/stored-hash";
import type { Account, Profile } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { hasMfa } from "#lib/model/holdings";
import { isRecoveryOn, startedRecovery } from "#lib/model/recovery";
import { isStaff } from "#lib/model/roles";

/** Each has its text under `recovery.refusals`. */
export type Obstacle = "off" | "staff" | "no-factor" | "reset-password" | "stopped-password";

/** Why the account's password and mailbox cannot recover it, or null if they can. */
export function recoveryObstacle(services: Services, profile: Profile): Obstacle | null {
  const { account } = profile;
  if (!isRecoveryOn(services.config) || !services.senders.mail) return "off";
  if (isStaff(account.role)) return "staff";
  if (!hasMfa(profile)) return "no-factor";
  // The checks below were made before the wait began, and a new password would have stopped the recovery.
  if (startedRecovery(services, account)) return null;
  // A password that was reset by mail is refused, or the mailbox alone would be enough. Release 0.2.0 marked a reset
  // only by barring e-mail codes.
  if (account.passwordUnproven || account.emailCodesBarred) return "reset-password";
  return wasStopped(account) ? "stopped-password" : null;
}

const wasStopped = (account: Account) =>
  account.stoppedPasswordHash !== null &&
  whichPassword({ passwordHash: account.stoppedPasswordHash }) === whichPassword(account);
