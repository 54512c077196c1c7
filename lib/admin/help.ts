// The small remedies that support staff may use. `manage.ts` has unlocking and signing out, and `pass.ts` the pass.
import { changeAccount } from "#lib/accounts/change";
import { linkJob } from "#lib/links/request-link";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { DEFAULT_DESTINATION } from "#lib/model/paths";
import { hasRole } from "#lib/model/roles";
import { auditedNetwork } from "#lib/platform/ip";
import { budget, spend } from "#lib/throttle/budget";
import { TurnedAway } from "#lib/throttle/hashing";
import { ipThrottleKeys } from "#lib/throttle/unblock";

type Target = Pick<Account, "id">;

/**
 * Call this before each remedy. Every unlock gives fresh guesses, so without a cap support staff could guess their
 * way into an account. Admins have no cap, because they can reset the account anyway.
 */
export async function chargeHelp(
  ctx: Context,
  agent: Pick<Account, "id" | "role">,
  target: Target,
  remedy: "unlock" | "sign-out" | "send-link" | "lift-ip",
): Promise<void> {
  if (hasRole(agent.role, "admin")) return;
  // A lifted IP address can guess at every account, so this remedy is counted for the agent's account instead.
  const whose = remedy === "lift-ip" ? agent.id : target.id;
  const retryAfterSeconds = await spend(ctx, [budget(ctx, "CAP_HELP_PER_ACCOUNT", whose, remedy)]);
  if (retryAfterSeconds > 0) throw new TurnedAway({ outcome: "THROTTLED", retryAfterSeconds });
}

/** Mails the link that "Forgot your password?" would, in the owner's language. That page's throttles do not apply. */
export function sendResetLink(ctx: Context, target: Target, by: string): Promise<void> {
  return changeAccount(ctx, target.id, ({ account: { email, locale }, queue, audit }) => {
    const inOwnersLanguage = { ...ctx, visitor: { ...ctx.visitor, locale } };
    queue(linkJob(inOwnersLanguage, { purpose: "reset", email, returnTo: DEFAULT_DESTINATION }));
    audit({ outcome: "RESET_LINK_SENT", details: { by } });
  });
}

/**
 * Lifts the waits of `ip`, or else of the IP address from which a sign-in to this account was last refused.
 * The account's own counts stay. False if nothing was counted against that IP address.
 */
export async function liftIpWait(ctx: Context, target: Target, by: string, ip?: string): Promise<boolean> {
  const wait = ip
    ? { throttleKeys: ipThrottleKeys(ctx, ip), network: auditedNetwork(ip) }
    : await ctx.db.signInWait.findUnique({ where: { accountId_kind: { accountId: target.id, kind: "ip" } } });
  if (!wait) return false;
  let wasCounted = false;
  await changeAccount(
    ctx,
    target.id,
    ({ audit }) => {
      if (wasCounted) audit({ outcome: "IP_UNBLOCKED", details: { by, network: wait.network ?? undefined } });
    },
    // A wrong password locks the throttles before the account. The same order here avoids a deadlock.
    async (tx) => {
      wasCounted = (await tx.throttle.deleteMany({ where: { key: { in: wait.throttleKeys } } })).count > 0;
    },
  );
  return wasCounted;
}
