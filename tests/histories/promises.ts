// The first two promises of docs/security.md, as checks on a history.
import assert from "node:assert/strict";
import { isStaff } from "#lib/model/roles";
import { matchesSlowHash } from "#lib/platform/slow-hash";
import { lacks } from "#lib/mfa/step-up/access";
import { reaches } from "#lib/model/factor-types";
import { activeOfType, bestLevel, realFactors } from "#lib/model/holdings";
import { ACTION_NAMES, SENSITIVE_ACTIONS } from "#lib/model/sensitive-actions";
import { secondsUntil } from "#lib/platform/time";
import * as owner from "./owner.ts";

/** A copy of the cookies is as good as the original while their verification is fresh. */
export const isCopyFresh = ({ state, config }) =>
  state.stranger.holds.cookies && state.now - state.owner.provedAt < config.MFA_STEP_UP_SECONDS * 1000;

export async function waysIn(stage) {
  const { account, factors } = await stage.profile();
  return {
    email: account.email,
    identities: await stage.services.db.identity.count(),
    factors: factors.filter(({ status }) => status !== "pending").map(({ id }) => id),
  };
}

export async function nobodyGetsFurther(stage) {
  const { config, state } = stage;
  const { holds, browser, hasLiveCopy } = state.stranger;
  const profile = await stage.profile();
  assert(profile, "The account is gone");
  assert(state.owner.mailboxes.includes(profile.account.email), "The address is not the owner's");
  if (!holds.mailbox) {
    assert(
      await matchesSlowHash(profile.account.passwordHash, state.owner.password),
      "The password is not the owner's",
    );
  }

  if (state.guesses) {
    // One run of guesses for each lock waited out, and one more for the lock that a reset pardons.
    const runs = 2 + Math.floor((state.now - state.guesses.since) / 1000 / config.MFA_LOCKOUT_SECONDS);
    assert(state.guesses.count <= runs * config.MFA_FACTOR_ATTEMPTS, "Too many guesses were judged");
  }

  const visit = await stage.visitOf(browser);
  if (visit?.session.state !== "full") return;
  const byEmailCode = holds.password && holds.mailbox && visit.session.mfaLevel === "basic";
  assert(hasLiveCopy || byEmailCode, "The stranger is signed in");
  const isFairGame = (action) => {
    const { maxAge, singleUse } = SENSITIVE_ACTIONS[action];
    return holds.cookies && !singleUse && (maxAge === "session" || isCopyFresh(stage));
  };
  const open = ACTION_NAMES.filter((action) => !isFairGame(action) && !lacks(stage.services, visit, action));
  assert.deepEqual(open, [], "The stranger may do more than read");
}

/** Plays the owner's way back on a copy of everything, so that the history goes on as if nobody had tried. */
export async function ownerGetsBackIn(stage) {
  const saved = await stage.save();
  stage.state.trouble = null;
  const tried = [];
  const isIn = await wayBack(stage, tried);
  await stage.restore(saved);
  assert(isIn, `The owner cannot get back in: ${tried.join(" | ")}`);
}

async function wayBack(stage, tried) {
  const { config, state } = stage;
  const attempt = async (step) => {
    tried.push(await step(stage));
    if (state.isSuspended) return tried.at(-1) === "told whom to ask";
    const visit = tried.at(-1) === "in" && (await stage.visitOf(state.owner.browser));
    // An e-mail code opens an account that has a strong factor only in part.
    return visit && reaches(visit.session.mfaLevel, bestLevel(visit));
  };
  if (await attempt(owner.signsIn)) return true;

  // A reset ends any wait, except that whoever reads the mail can use resets up, as the owner can.
  const mayHaveToWait = state.stranger.holds.mailbox || state.owner.hasReset;
  if (!(await owner.resetsPassword(stage)) && mayHaveToWait) {
    stage.advance(config.THROTTLE_MAX_WAIT_SECONDS);
    await owner.resetsPassword(stage);
  }
  if (await attempt(owner.signsIn)) return true;
  if (tried.at(-1) === "locked" && mayHaveToWait) {
    stage.advance(secondsUntil((await stage.profile()).account.attempts.lockedUntil, state.now));
    if (await attempt(owner.signsIn)) return true;
  }

  // From here on it takes days, or the help desk. Only the owner's own loss may lead here.
  const profile = await stage.profile();
  const { apps, hasKey, codes } = state.owner;
  const isHeld = ({ id, type }) => apps[id] || (type === "WEBAUTHN" && hasKey);
  const held = realFactors(profile).filter(isHeld);
  // Guessing disables an authenticator only beside backup codes, which the owner must then have lost.
  const hasLostCodes = codes.length === 0 && activeOfType(profile, "RECOVERY_CODE").length > 0;
  if (codes.length > 0 || held.some(({ status }) => status !== "disabled" || !hasLostCodes)) return false;
  const refusal = await owner.startsRecovery(stage);
  if (refusal) {
    tried.push(refusal);
    const hasNoClaim = isStaff(profile.account.role) || !state.owner.browser.hasPassedStrong;
    return hasNoClaim && refusal.includes(config.SUPPORT_CONTACT);
  }
  stage.advance(config.MFA_RECOVERY_WAIT_SECONDS);
  return attempt(owner.finishesRecovery);
}
