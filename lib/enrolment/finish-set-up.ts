import type { AccountChange } from "#lib/accounts/change";
import { withMethodCleared } from "#lib/mfa/machine/attempts";
import { withSendsAnswered } from "#lib/mfa/pipeline/sends";
import { lacks } from "#lib/mfa/step-up/access";
import type { Factor } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { dutyOf } from "#lib/model/factor-policy";
import { highest, levelOf, reaches } from "#lib/model/factor-types";
import { activeOfType } from "#lib/model/holdings";
import type { Refusal } from "#lib/model/outcomes";
import { isRecovering } from "#lib/model/recovery";
import type { Session, Visit } from "#lib/model/session";
import { randomToken } from "#lib/platform/keys";
import { secondsUntil } from "#lib/platform/time";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { hashToken, writeSessionCookie } from "#lib/session/cookies";
import { isSignedIn } from "#lib/session/is-signed-in";
import { noteStrongFactor } from "#lib/session/stop-recovery";
import { holdHashTurn } from "#lib/throttle/hashing";
import { finishRecovery } from "./finish-recovery.ts";
import type { AddableType } from "./limits.ts";
import { changeSetUp, type SetUpChange, type Stopped } from "./pending.ts";
import { hasRecoveryCodes, replaceRecoveryCodes } from "./recovery-codes.ts";
import { dropLost } from "./replace-factor.ts";

/** What the factor's row holds from now on. */
type Proven = { proven: { data: object; lookup?: string; name?: string } };

export type SetUpResult = { added: true; hasNewRecoveryCodes: boolean } | Stopped | Refusal;

type Activated = { recovered: boolean };

type Check<Data> = (pending: Factor<Data>, change: SetUpChange<Data>) => Promise<Proven | Stopped | Refusal>;

/** Makes a pending factor active, once `check` has seen that the reader can use it. */
export function finishSetUp<Data>(
  ctx: Context,
  visit: Visit,
  type: AddableType,
  check: Check<Data>,
): Promise<SetUpResult> {
  // Backup codes need slow hashes. The turn for those is taken first, so that a busy site refuses the whole
  // set-up, which can be sent again, and never turns a factor on without its codes.
  if (hasRecoveryCodes(visit) && !isRecovering(ctx, visit)) return turnFactorOn(ctx, visit, type, check);
  return holdHashTurn(ctx, (held) => turnFactorOn(held, visit, type, check));
}

async function turnFactorOn<Data>(
  ctx: Context,
  visit: Visit,
  type: AddableType,
  check: Check<Data>,
): Promise<SetUpResult> {
  const { session } = visit;
  const result = await changeSetUp<Data, Activated | Stopped | Refusal>(ctx, visit, type, async (change) => {
    const { pending, tx } = change;
    // Checked again under the lock: the session may have been ended, or a stronger factor added, meanwhile.
    const isLive = await isSignedIn(tx, session);
    if (!pending || !isLive || !mayFinish(ctx, { ...change, session })) return { problem: "start-again" };

    const checked = await check(pending, change);
    if (!("proven" in checked)) return checked;
    await activate(change, pending, checked);
    await endWhatChangeEnds(ctx, change, "factor-added");
    const isDemandedKey = type === "WEBAUTHN" && dutyOf(ctx.config, change) === "key";
    if (isDemandedKey || !reaches(session.proof?.level ?? "none", levelOf(type)))
      raiseSession(ctx, change, session, type);
    const recovered = isRecovering(ctx, { ...change, session });
    if (recovered) await finishRecovery(ctx, change, session, pending.id);
    else await retireOldNumber(ctx, change, session, type);
    if (levelOf(type) === "strong") noteStrongFactor(ctx, change, session.via);
    return { recovered };
  });
  if (!("recovered" in result)) return result;

  const left = result.recovered ? { ...visit, factors: [] } : visit;
  // These hashes are not charged to the account, since the cap on added factors already limits them.
  return {
    added: true,
    hasNewRecoveryCodes: !hasRecoveryCodes(left) && (await replaceRecoveryCodes(ctx, left)),
  };
}

/** The proof was fresh when the set-up began, and need not be now. It must still be of the account's best level. */
function mayFinish(ctx: Context, visit: Visit): boolean {
  const provedAt = visit.session.proof?.at ?? ctx.now();
  return isRecovering(ctx, visit) || !lacks({ ...ctx, now: () => provedAt }, visit, "change-factors");
}

/** An account holds one phone number, so a new number replaces the old. */
async function retireOldNumber(ctx: Context, change: AccountChange, session: Session, type: AddableType) {
  const oldNumbers = type === "SMS" ? activeOfType(change, type) : [];
  if (oldNumbers.length > 0) await dropLost(ctx, change, oldNumbers, session);
}

async function activate<Data>(change: SetUpChange<Data>, { id, type }: Factor<Data>, { proven }: Proven) {
  const { account, tx } = change;
  await tx.factor.deleteMany({ where: { accountId: account.id, type, status: "disabled" } });
  await tx.factor.update({ where: { id }, data: { ...proven, status: "active", setUpBy: null } });
  change.update({
    attempts: withMethodCleared(account.attempts, type),
    sends: withSendsAnswered(account, [type]),
    ...(type === "EMAIL" && { emailVerified: true }),
  });
  change.audit({ outcome: "FACTOR_ADDED", factorType: type, details: { factor: id } });
  change.notify({ kind: "factor-added", factorType: type });
}

/**
 * Marks the session as verified by the factor that was just proved, and gives it a new token. This is for the
 * account's first factor of its level, and for a key that staff must hold.
 */
function raiseSession(
  ctx: Context,
  { changes, afterCommit }: AccountChange,
  session: Session,
  type: AddableType,
) {
  const level = levelOf(type);
  const token = randomToken();
  changes.session = {
    id: session.id,
    tokenHash: hashToken(ctx, token),
    previousTokenHash: null,
    proof: { level, at: ctx.now() },
    mfaLevel: highest([session.mfaLevel, level]),
    mfaAt: new Date(ctx.now()),
    factorTypes: [type],
    factorFallback: false,
  };
  afterCommit(() => {
    // Finishing a recovery makes the session last longer.
    const seconds = secondsUntil((changes.session?.expiresAt ?? session.expiresAt).getTime(), ctx.now());
    return writeSessionCookie(ctx, { id: session.id, token, state: "full" }, seconds);
  });
}
