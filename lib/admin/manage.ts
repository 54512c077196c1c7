import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { isLastAdmin, lockAdmins } from "#lib/accounts/last-admin";
import { unlocked } from "#lib/mfa/machine/attempts";
import { NO_ATTEMPTS, type Account } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import { hasRole, type Role } from "#lib/model/roles";
import type { Queryable } from "#lib/platform/database/client";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { passwordThrottles } from "#lib/throttle/password";
import { codeCaps } from "./waits.ts";

function liftThrottles(services: Services, account: Account) {
  const keys = [...passwordThrottles(services, account), ...codeCaps(services, account)].map(
    ({ key }) => key,
  );
  return (tx: Queryable) => tx.throttle.deleteMany({ where: { key: { in: keys } } });
}

/** Ends the verification lock, the password waits, and the waits before another code can be sent. */
export function unlock(ctx: Context, target: Account, by: string): Promise<void> {
  const work = ({ account, update, audit, notify }: AccountChange) => {
    update({ attempts: unlocked(account.attempts), sends: [] });
    audit({ outcome: "UNLOCKED", details: { by } });
    notify({ kind: "unlocked" });
  };
  return changeAccount(ctx, target.id, work, liftThrottles(ctx, target));
}

/** Leaves the account with only its first step. Staff are then led to set up a strong factor. */
export function resetMfa(ctx: Context, target: Account, by: string): Promise<void> {
  const work = async (change: AccountChange) => {
    await endWhatChangeEnds(ctx, change, "mfa-reset");
    await change.tx.factor.deleteMany({ where: { accountId: target.id } });
    change.update({ attempts: NO_ATTEMPTS, sends: [], preferredFactor: null, emailCodesBarred: false });
    change.audit({ outcome: "MFA_RESET", details: { by } });
    change.notify({ kind: "mfa-reset" });
  };
  return changeAccount(ctx, target.id, work, liftThrottles(ctx, target));
}

/** Trusted devices go too, or the password alone would be enough to sign in again on one of them. */
export function endSessions(ctx: Context, target: Account, by: string, role: Role = "admin"): Promise<void> {
  return changeAccount(ctx, target.id, async (change) => {
    const reason = hasRole(role, "admin") ? "signed-out-by-staff" : "signed-out-by-support";
    const count = await endWhatChangeEnds(ctx, change, reason);
    change.audit({ outcome: "SESSIONS_ENDED", details: { by, count } });
    change.notify({ kind: "sessions-ended" });
  });
}

export type RoleChange = "changed" | "unchanged" | "last-admin";

/** Signs the account out, so that a verification made under the old role does not count for the new one. */
export function changeRole(ctx: Context, target: Account, role: Role, by: string): Promise<RoleChange> {
  const work = async (change: AccountChange): Promise<RoleChange> => {
    const from = change.account.role;
    if (from === role) return "unchanged";
    if (await isLastAdmin(change.tx, change.account)) return "last-admin";
    await endWhatChangeEnds(ctx, change, "role-changed");
    change.update({ role });
    change.audit({ outcome: "ROLE_CHANGED", details: { by, from, to: role } });
    change.notify({ kind: "role-changed", role });
    return "changed";
  };
  return changeAccount(ctx, target.id, work, lockAdmins);
}
