// What a correct password does at /recover. It mails the link, reports the wait, or opens the last step.
import { randomUUID } from "node:crypto";
import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { whichPassword } from "#lib/accounts/imported/stored-hash";
import { observe, weighRisk } from "#lib/mfa/risk/signals";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Refusal } from "#lib/model/outcomes";
import { liveRecovery, recoveryNewsJob, startedRecovery } from "#lib/model/recovery";
import type { Surroundings } from "#lib/model/risk";
import type { Session, Visit } from "#lib/model/session";
import { randomToken } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import { hashToken, keepDeviceCookie, writeSessionCookie } from "#lib/session/cookies";
import { currentVisit } from "#lib/session/load";
import { refuseSuspended } from "#lib/session/suspension";
import { countOrWait } from "#lib/throttle/back-off";
import { budget, spend } from "#lib/throttle/budget";
import { recoveryObstacle, type Obstacle } from "./obstacle.ts";
import { markAsker } from "./recovery-links.ts";

export type RecoverResult =
  | { outcome: "LINK_SENT" }
  | { outcome: "OPENED"; visit: Visit }
  | { outcome: "WAITING"; readyAt: number }
  | Refusal
  | { outcome: "REFUSED"; reason: Obstacle | "elsewhere" | "unsafe" };

/** `checked` is the account whose password this browser has just given. "OPENED" leaves the browser a session. */
export async function recover(ctx: Context, checked: Account): Promise<RecoverResult> {
  keepDeviceCookie(ctx);
  const [seen, visit] = await Promise.all([observe(ctx, checked.id), currentVisit(ctx)]);

  return changeAccount(ctx, checked.id, async (change): Promise<RecoverResult> => {
    const { account, tx } = change;
    if (whichPassword(account) !== whichPassword(checked)) return { outcome: "INVALID_CREDENTIALS" };
    if (account.suspendedAt) return refuseSuspended(ctx, change);
    // Risk is checked first, as at sign-in, so that the owner is told even if the recovery is refused for another
    // reason.
    const { action, reasons, trip } = weighRisk(ctx, account, seen, seen.browser);
    if (action === "deny") {
      change.audit({ outcome: "RISK_DENY", details: { via: "recovery", reasons, ...trip } });
      change.notify({ kind: "risk-denied", reasons });
      return { outcome: "REFUSED", reason: "unsafe" };
    }
    const reason = recoveryObstacle(ctx, change);
    if (reason) return { outcome: "REFUSED", reason };

    const recovery = startedRecovery(ctx, account);
    if (!recovery) return askForLink(ctx, change, seen);
    // Otherwise the password alone could finish a recovery that the owner began.
    if (recovery.device !== seen.device) return { outcome: "REFUSED", reason: "elsewhere" };
    if (ctx.now() < recovery.readyAt) return { outcome: "WAITING", readyAt: recovery.readyAt };

    const replaced = [recovery.sessionId, visit?.session.id].flatMap((id) => id ?? []);
    await tx.session.deleteMany({ where: { id: { in: replaced } } });
    const session = await openLastStep(ctx, change, seen);
    change.update({ recovery: { ...recovery, sessionId: session.id } });
    return { outcome: "OPENED", visit: { account, factors: change.factors, session } };
  });
}

/** Asking again keeps the recovery's id, so the link in an earlier mail stays good. */
async function askForLink(ctx: Context, change: AccountChange, seen: Surroundings): Promise<RecoverResult> {
  const { account } = change;
  const earlier = liveRecovery(ctx, account);
  const retryAfterSeconds = await chargeLink(ctx, change, seen);
  if (retryAfterSeconds > 0) {
    // A stranger may have used up the mails. The owner can still open one of those.
    if (earlier) markAsker(ctx, account);
    return { outcome: "THROTTLED", retryAfterSeconds };
  }
  const recovery = {
    id: earlier?.id ?? randomUUID(),
    device: seen.device,
    browser: seen.browser,
    place: seen.place?.name ?? null,
    lapsesAt: ctx.now() + ctx.config.RESET_LINK_SECONDS * SECOND,
  };
  change.update({ recovery });
  change.audit({ outcome: "RECOVERY_ASKED" });
  change.queue(recoveryNewsJob({ recoveryId: recovery.id, news: "asked" }));
  markAsker(ctx, { ...account, recovery });
  return { outcome: "LINK_SENT" };
}

/** Returns the seconds to wait. Each browser has a count of its own, and the account a cap on all of them. */
async function chargeLink(ctx: Context, { tx, account }: AccountChange, { device }: Surroundings) {
  const asking = {
    key: ctx.keys.hash("recovery-links", account.id, device),
    limit: ctx.config.THROTTLE_LINKS_PER_RECIPIENT,
  };
  const locked = { ...ctx, db: tx };
  const wait = await countOrWait(locked, [asking]);
  return wait > 0 ? wait : spend(locked, [budget(ctx, "CAP_CODES_PER_ACCOUNT", account.id, "recovery")]);
}

/** Opens a short session with no proof, which can pass no step-up. The old factors stay until the new one is set up. */
async function openLastStep(
  ctx: Context,
  { tx, account, audit, afterCommit }: AccountChange,
  { browser, place }: Surroundings,
): Promise<Session> {
  const [id, token] = [randomUUID(), randomToken()];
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
  afterCommit(() => writeSessionCookie(ctx, { id, token, state: "full" }, ctx.config.MFA_SET_UP_SECONDS));
  return row as unknown as Session;
}
