// What a right password does at /recover: it asks for the link, tells of the wait, or opens the last step.
import { randomUUID } from "node:crypto";
import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { whichPassword } from "#lib/accounts/imported/stored-hash";
import { observe, weighRisk } from "#lib/mfa/risk/signals";
import type { Account, Recovery } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { hasMfa } from "#lib/model/holdings";
import type { Refusal } from "#lib/model/outcomes";
import { isRecoveryOn, liveRecovery, recoveryNewsJob } from "#lib/model/recovery";
import type { Surroundings } from "#lib/model/risk";
import { isStaff } from "#lib/model/roles";
import type { Session, Visit } from "#lib/model/session";
import { randomToken } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import { deviceToken, hashToken, writeSessionCookie } from "#lib/session/cookies";
import { currentVisit } from "#lib/session/load";
import { refuseSuspended } from "#lib/session/suspension";
import { countFailure, secondsToWait } from "#lib/throttle/back-off";
import { budget, spend } from "#lib/throttle/budget";

/** Each has its text under `recovery.refusals`. */
type Refused = "off" | "staff" | "no-factor" | "unknown-browser" | "elsewhere" | "unsafe";

export type RecoverResult =
  | { outcome: "LINK_SENT" }
  | { outcome: "OPENED"; visit: Visit }
  | { outcome: "WAITING"; readyAt: number }
  | Refusal
  | { outcome: "REFUSED"; reason: Refused };

/** `checked` is the account whose password this browser has just given. "OPENED" leaves it a session. */
export async function recover(ctx: Context, checked: Account): Promise<RecoverResult> {
  const [seen, visit] = await Promise.all([observe(ctx, checked.id), currentVisit(ctx)]);
  const cookie = { id: randomUUID(), token: randomToken(), state: "full" } as const;

  const result = await changeAccount(ctx, checked.id, async (change): Promise<RecoverResult> => {
    const { account, tx } = change;
    if (whichPassword(account) !== whichPassword(checked)) return { outcome: "INVALID_CREDENTIALS" };
    if (account.suspendedAt) return refuseSuspended(ctx, change);
    // A session that passed a strong factor says as much as the list, and may be older than the list is.
    const where = { id: visit?.session.id, accountId: account.id, mfaLevel: "strong" };
    const isVouchedFor =
      account.strongBrowsers.includes(seen.device) || (visit && (await tx.session.count({ where })) > 0);
    const reason = whyNot(ctx, change, seen, Boolean(isVouchedFor));
    if (reason) return { outcome: "REFUSED", reason };

    const recovery = liveRecovery(ctx, account);
    if (recovery?.readyAt === undefined) {
      const retryAfterSeconds = await chargeLink(ctx, change, seen);
      if (retryAfterSeconds > 0) return { outcome: "THROTTLED", retryAfterSeconds };
      ask(ctx, change, seen, recovery);
      return { outcome: "LINK_SENT" };
    }
    if (recovery.device !== seen.device) return { outcome: "REFUSED", reason: "elsewhere" };
    if (ctx.now() < recovery.readyAt) return { outcome: "WAITING", readyAt: recovery.readyAt };
    const replaced = [recovery.sessionId, visit?.session.id].flatMap((id) => id ?? []);
    await tx.session.deleteMany({ where: { id: { in: replaced } } });
    const session = await openLastStep(ctx, change, seen, cookie);
    change.update({ recovery: { ...recovery, sessionId: cookie.id } });
    return { outcome: "OPENED", visit: { account, factors: change.factors, session } };
  });

  if (result.outcome === "OPENED") await writeSessionCookie(ctx, cookie, ctx.config.MFA_SET_UP_SECONDS);
  return result;
}

/** Answers the seconds to wait. Each browser has a count of its own, and the account a cap on all of them. */
async function chargeLink(ctx: Context, { tx, account }: AccountChange, { device }: Surroundings) {
  const asking = {
    key: ctx.keys.hash("recovery-links", account.id, device),
    limit: ctx.config.THROTTLE_LINKS_PER_RECIPIENT,
  };
  const locked = { ...ctx, db: tx };
  if (!(await countFailure(ctx, tx, asking))) return Math.max(1, await secondsToWait(locked, [asking]));
  return spend(locked, [budget(ctx, "CAP_CODES_PER_ACCOUNT", account.id, "recovery")]);
}

function whyNot(
  ctx: Context,
  change: AccountChange,
  seen: Surroundings,
  isVouchedFor: boolean,
): Refused | null {
  const { account } = change;
  if (!isRecoveryOn(ctx.config) || !ctx.senders.mail) return "off";
  if (isStaff(account.role)) return "staff";
  if (!hasMfa(change)) return "no-factor";
  if (!isVouchedFor || !deviceToken(ctx)) return "unknown-browser";
  return weighRisk(ctx, account, seen, seen.browser).action === "deny" ? "unsafe" : null;
}

/** Asking again from the same browser keeps the id, so that a slow earlier mail stays good. */
function ask(ctx: Context, change: AccountChange, seen: Surroundings, earlier: Recovery | null): void {
  const { device, browser, place } = seen;
  const id = earlier?.device === device ? earlier.id : randomUUID();
  const lapsesAt = ctx.now() + ctx.config.RESET_LINK_SECONDS * SECOND;
  change.update({
    recovery: { id, device, browser, place: place?.name ?? null, lapsesAt },
    strongBrowsers: [...new Set([...change.account.strongBrowsers, device])],
  });
  change.audit({ outcome: "RECOVERY_ASKED" });
  change.changes.jobs = [recoveryNewsJob({ recoveryId: id, news: "asked" })];
}

/** A short session with no proof. It passes no step-up, and the old factors stand until the new one does. */
async function openLastStep(
  ctx: Context,
  { tx, account, audit }: AccountChange,
  { browser, place }: Surroundings,
  { id, token }: { id: string; token: string },
): Promise<Session> {
  const now = new Date(ctx.now());
  const row = await tx.session.create({
    data: {
      id,
      accountId: account.id,
      tokenHash: hashToken(ctx, token),
      state: "full",
      via: "password",
      mfaLevel: "none",
      browser,
      place: place?.name,
      createdAt: now,
      lastSeenAt: now,
      expiresAt: new Date(now.getTime() + ctx.config.MFA_SET_UP_SECONDS * SECOND),
    },
  });
  audit({ outcome: "SIGNED_IN", details: { via: "recovery" } });
  return row as unknown as Session;
}
