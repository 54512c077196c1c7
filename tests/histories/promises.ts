// The checks that follow every move, besides those that the model makes after every request (model/follow.ts).
import assert from "node:assert/strict";
import { verify as matchesHash } from "argon2";
import { newBrowser } from "./cast.ts";
import * as errands from "./errands.ts";
import * as rules from "./model/account.ts";
import { signsIn } from "./sign-in.ts";

const LONGEST_THROTTLE_SECONDS = 3600;

export async function checkPromises(stage) {
  await accountIsAsModelled(stage);
  await stage.onCopy(async () => {
    if (!rules.isGivenAway(stage.state.model, stage.state.stranger)) await strangerGetsNoFurther(stage);
    await recoveryIsAsModelled(stage);
    const tried = [];
    assert(await ownerGetsBackIn(stage, tried), `The owner cannot get back in: ${tried.join(" | ")}`);
  });
}

async function accountIsAsModelled({ state: { model, facts, owner, now }, config }) {
  assert(owner.mailboxes.includes(facts.email), "The address is not the owner's");
  const { text } = model.password;
  assert(
    text === null || (await matchesHash(facts.passwordHash, text)),
    "The password is not the one that was chosen",
  );
  const isRecovering = rules.runningRecovery(model, now) !== null;
  assert.equal(facts.waitingRecovery !== null, isRecovering, "Whether a recovery is under way");
  if (model.guesses) {
    // One run of guesses for each lock waited out, and one more for the lock that a reset pardons.
    const runs = 2 + Math.floor((now - model.guesses.since) / 1000 / config.MFA_LOCKOUT_SECONDS);
    assert(model.guesses.count <= runs * config.MFA_FACTOR_ATTEMPTS, "Too many guesses were judged");
  }
}

async function strangerGetsNoFurther(stage) {
  const { model, stranger } = stage.state;
  const { stolen } = model;
  const { sessionId } = await stage.identify(stranger.browser);
  const session = (await stage.act(stranger.browser, () => stage.visitOf(stranger.browser)))?.session;
  if (stolen && sessionId === stolen.sessionId) {
    if (!stolen.isStale) return;
    assert(!session, "A copy of the cookies outlived the owner's verification");
    const { facts, now } = stage.state;
    // Tokens end with their session, which tests/provider checks.
    if (facts.sessions.some((row) => row.id === sessionId && rules.hasLapsed(model, row, now))) return;
    const kept = facts.sites.filter(({ id }) => stolen.sites.includes(id));
    return assert.deepEqual(kept, [], "A stale cookie was used, and its site tokens still work");
  }
  if (session?.state !== "full") return;
  const hasBoth =
    stranger.holds.password && stranger.holds.mailbox && stranger.password === model.password.text;
  assert(hasBoth && model.password.counts && session.mfaLevel === "basic", "The stranger is signed in");
}

/** Tries the present password at /recover, in a browser that nobody has used, and in the one that asked. */
async function recoveryIsAsModelled(stage) {
  const { model, owner, stranger, now } = stage.state;
  const recovery = rules.runningRecovery(model, now);
  const holder = [owner, stranger].find(({ password }) => password === model.password.text);
  if (!holder) return;
  await errands.givesPasswordToRecover(stage, holder, newBrowser("nobody", "10.0.0.1"));
  const asker = [owner.library, stranger.browser].find(
    ({ jar }) => recovery && jar.get("device") === recovery.device,
  );
  if (asker) await errands.givesPasswordToRecover(stage, holder, asker);
}

function holdsWorkingFactor({ model, owner }) {
  const works = ([id, { type, status }]) =>
    status === "active" &&
    (id in owner.apps ||
      (type === "WEBAUTHN" && owner.hasKey) ||
      (type === "RECOVERY_CODE" && owner.codes.length > 0));
  return Object.entries(model.factors).some(works);
}

async function ownerGetsBackIn(stage, tried) {
  const { owner, model, stranger } = stage.state;
  async function signsInFully() {
    tried.push(await signsIn(stage, owner));
    if (model.isSuspended) return tried.at(-1) === "told whom to ask";
    if (tried.at(-1) !== "in") return false;
    // An e-mail code opens an account that has a strong factor only in part.
    return (
      !rules.holdsStrongFactor(model) || (await stage.visitOf(owner.browser)).session.mfaLevel === "strong"
    );
  }
  const knowsPassword = () => owner.password === model.password.text;
  if (knowsPassword() && (await signsInFully())) return true;

  // A reset would spoil the password for a recovery, so an owner who has lost every factor does not try one.
  const canVerify = () => holdsWorkingFactor(stage.state) || rules.realFactors(model).length === 0;
  if (canVerify() || !knowsPassword() || model.isSuspended) {
    // A reset ends any wait, except that whoever reads the mail can use resets up, as the owner can.
    const mayHaveToWait = stranger.holds.mailbox || owner.hasReset;
    if (!(await errands.resetsPassword(stage, owner)) && mayHaveToWait) {
      stage.advance(LONGEST_THROTTLE_SECONDS);
      await errands.resetsPassword(stage, owner);
    }
    if (await signsInFully()) return true;
    if (tried.at(-1) === "locked" && mayHaveToWait) {
      stage.advance(
        Math.ceil(((await stage.profile()).account.attempts.lockedUntil - stage.state.now) / 1000),
      );
      if (await signsInFully()) return true;
    }
    if (canVerify()) return false;
  }
  return ownerRecoversOrIsTold(stage, tried);
}

async function ownerRecoversOrIsTold(stage, tried) {
  const { owner, model } = stage.state;
  const isDisabled = Object.keys(owner.apps).some((id) => model.factors[id]?.status === "disabled");
  const hasOtherWay = Object.values(model.factors).some(
    (factor) => factor.status === "active" && rules.isStrong(factor),
  );
  assert(!isDisabled || hasOtherWay, "Guessing has disabled the last way in");

  stage.advance(LONGEST_THROTTLE_SECONDS);
  const { library } = owner;
  const { message, ticket, tone } = await errands.givesPasswordToRecover(stage, owner, library);
  tried.push(message);
  if (tone === "error") return message.includes(stage.config.SUPPORT_CONTACT);
  await errands.opensRecoveryLink(stage, owner, library);
  if (!ticket) stage.advance((model.recovery.since + rules.WEEK_MS - stage.state.now) / 1000);
  return (await errands.finishesRecovery(stage, owner, library)) === "in";
}
