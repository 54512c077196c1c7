import { randomUUID } from "node:crypto";
import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { whichPassword } from "#lib/accounts/imported/stored-hash";
import { learnFrom, observe, weighRisk } from "#lib/mfa/risk/signals";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { hasMfa } from "#lib/model/holdings";
import type { FactorRequired, Refusal, Success } from "#lib/model/outcomes";
import { safePath, signInPath } from "#lib/model/paths";
import type { Surroundings } from "#lib/model/risk";
import { isStaff } from "#lib/model/roles";
import { fullSessionSeconds, type Session, type Verification } from "#lib/model/session";
import { codeShowsAll } from "#lib/model/sign-in-code";
import { randomToken } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import {
  hashToken,
  keepDeviceCookie,
  PARTIAL_COOKIE_SECONDS,
  readSessionCookie,
  writeSessionCookie,
  type SessionCookie,
} from "#lib/session/cookies";
import { createReader } from "#lib/session/create-reader";
import { refuseSuspended } from "#lib/session/suspension";
import { findTrustedDevice } from "#lib/session/trusted-devices";
import { landingFor, newProgress, offeredMethods } from "./offers.ts";

export type SignInResult = Success | FactorRequired | Refusal;

interface FirstFactor {
  via: NonNullable<Verification["via"]>;
  returnTo: unknown;
  /**
   * How long ago the person proved who they are. A provider may rely on a sign-in from days ago, which is not a fresh
   * proof. Null if the provider does not say.
   */
  ageSeconds?: number | null;
  /** For a passkey: the challenge that it has signed, which the verification is about to judge. */
  challenges?: Verification["challenges"];
}

type Assurance = Pick<Session, "state" | "mfaLevel"> &
  Partial<Pick<Session, "mfaAt" | "factorTypes" | "verification" | "proof">>;

/**
 * Opens a session after a correct first step. The session is partial if a factor is still needed, and otherwise full.
 */
export function openSession(ctx: Context, checked: Account, first: FirstFactor): Promise<SignInResult> {
  keepDeviceCookie(ctx);
  return changeAccount<SignInResult>(ctx, checked.id, (change) => {
    // The password may have been changed while its old hash was being checked.
    if (whichPassword(change.account) !== whichPassword(checked)) return { outcome: "INVALID_CREDENTIALS" };
    if (first.via === "code" && isStaff(change.account.role)) return { outcome: "INVALID_CREDENTIALS" };
    return change.account.suspendedAt ? refuseSuspended(ctx, change) : startSession(ctx, change, first);
  });
}

/** Creates a reader and their first session in one transaction. Null if the e-mail address is taken. */
export async function openFirstSession(
  ctx: Context,
  { email, passwordHash }: Pick<Account, "email" | "passwordHash">,
  first: FirstFactor,
  also?: (change: AccountChange) => Promise<unknown>,
): Promise<SignInResult | null> {
  let result: SignInResult | null = null;
  await createReader(ctx, email, passwordHash, async (change) => {
    await also?.(change);
    result = await startSession(ctx, change, first);
  });
  return result;
}

async function startSession(ctx: Context, change: AccountChange, first: FirstFactor): Promise<SignInResult> {
  const { account, tx } = change;
  const seen = await observe(ctx, account.id);
  const { result, assurance } = await admit(ctx, change, seen, first);
  if (!assurance) return result;

  const { verification, proof, ...fields } = assurance;
  const cookie: SessionCookie = { id: randomUUID(), token: randomToken(), state: assurance.state };
  const fullSeconds = fullSessionSeconds(ctx.config, account.role);
  const seconds = verification ? ctx.config.MFA_PARTIAL_SESSION_SECONDS : fullSeconds;
  const now = new Date(ctx.now());
  await tx.session.create({
    select: { id: true },
    data: {
      ...fields,
      id: cookie.id,
      accountId: account.id,
      tokenHash: hashToken(ctx, cookie.token),
      via: first.via,
      browser: seen.browser,
      place: seen.place?.name,
      createdAt: now,
      lastSeenAt: now,
      expiresAt: new Date(now.getTime() + seconds * SECOND),
    },
  });
  const replaced = await readSessionCookie(ctx);
  if (replaced) {
    // The token must match too, so that a cookie from before a verification cannot end the verified session.
    const old = { id: replaced.id, tokenHash: hashToken(ctx, replaced.token) };
    // A reader with no password may step up by signing on again, which must not sign them out of other sites.
    const keepsSites = first.via === "sso" && !verification;
    if (keepsSites) cookie.id = await takeOverSites(change, old, cookie.id);
    else await tx.session.deleteMany({ where: old });
  }
  change.changes.session = { id: cookie.id, verification, proof };
  change.afterCommit(() =>
    writeSessionCookie(ctx, cookie, verification ? PARTIAL_COOKIE_SECONDS : fullSeconds),
  );
  return result;
}

/**
 * Ends the old session, and gives the new one the sites that it had entered. Returns the new session's id. If there
 * were any sites, that is the old id, so that a copy of the old cookie still finds their tokens and revokes them.
 */
async function takeOverSites(
  { tx, account }: AccountChange,
  old: Pick<Session, "id" | "tokenHash">,
  newId: string,
): Promise<string> {
  const entered = { session: old, accountId: account.id };
  const { count } = await tx.clientSession.updateMany({ where: entered, data: { sessionId: newId } });
  await tx.session.deleteMany({ where: old });
  if (count === 0) return newId;
  await tx.session.updateMany({ where: { id: newId }, data: { id: old.id } });
  return old.id;
}

interface Admission {
  result: SignInResult;
  assurance?: Assurance;
}

async function admit(
  ctx: Context,
  change: AccountChange,
  seen: Surroundings,
  { via, returnTo: asked, ageSeconds = 0, challenges = {} }: FirstFactor,
): Promise<Admission> {
  const { account } = change;
  const now = ctx.now();
  const returnTo = safePath(asked);
  const trusted = await findTrustedDevice(ctx, change.tx, account, via);
  const { action, reasons, trip } = weighRisk(ctx, account, seen, trusted?.browser ?? seen.browser);
  const raised = action !== "allow";
  const skipsMfa = trusted && !raised && account.attempts.lockedUntil <= now;
  const hasShownAll = via === "code" && codeShowsAll(change);

  if (via === "passkey" || (hasMfa(change) && !skipsMfa && !hasShownAll)) {
    const progress = newProgress(ctx, change, { action: null, via, raised });
    const verification = { ...progress, action: null, via, returnTo, challenges };
    if (via !== "passkey") change.audit({ outcome: "MFA_REQUIRED", details: { via } });
    return {
      result: { outcome: "MFA_REQUIRED", factorTypes: offeredMethods(ctx, change, verification) },
      assurance: { state: "partial", mfaLevel: "none", verification },
    };
  }

  // With no factor to wait for, risk is judged now.
  if (action === "deny") {
    change.audit({ outcome: "RISK_DENY", details: { via, reasons, ...trip } });
    change.notify({ kind: "risk-denied", reasons });
    return { result: { outcome: "RISK_DENY", redirectTo: signInPath(returnTo, "denied", reasons) } };
  }

  change.update({ ...learnFrom(account, seen, now), locale: ctx.visitor.locale });
  change.audit({ outcome: "SIGNED_IN", details: { via, reasons, ...trip, trustedDevice: trusted?.id } });
  if (hasShownAll && raised) change.notify({ kind: "risk-allowed", reasons });
  else if (reasons.includes("new-device")) change.notify({ kind: "new-device" });
  if (trusted) {
    const data = { lastUsedAt: new Date(now), place: seen.place?.name };
    await change.tx.trustedDevice.updateMany({ where: { id: trusted.id }, data });
  }
  const assurance: Assurance = skipsMfa
    ? { state: "full", mfaLevel: "basic", mfaAt: new Date(now), factorTypes: ["TRUSTED_DEVICE"] }
    : {
        state: "full",
        mfaLevel: "none",
        proof: ageSeconds === null ? null : { level: "none", at: now - ageSeconds * SECOND },
      };
  const redirectTo = landingFor(ctx, change, returnTo);
  return {
    result: { outcome: "SUCCESS", redirectTo, mfaLevel: assurance.mfaLevel, factorFallback: false },
    assurance,
  };
}
