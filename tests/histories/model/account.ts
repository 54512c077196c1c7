// The model: what docs/security.md and the manual promise, written down a second time. Nothing in this folder imports
// the product, and its numbers are the manual's, so a fault in the product cannot hide by being in the model too.
//
// A browser is known to the model as { who, device, sessionId }. `device` is its device cookie, which a copy shares.
import assert from "node:assert/strict";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
export const WEEK_MS = 7 * DAY_MS;

export const newModel = ({ email, password, role }) => ({
  email,
  role,
  isSuspended: false,
  /** `text` is null while no password works. `counts` says whether it may ask for a recovery. */
  password: { text: password, counts: true },
  stoppedPassword: null,
  /** By id: { type, addedAt }. */
  factors: {},
  knownDevices: [],
  /** By session id: how it signed in, and the factors and time of its last verification. */
  sessions: {},
  recovery: null,
  addressRequest: null,
  addressChanges: [],
  /** Ids of the sessions, site tokens, devices, links and factors that must never be seen again. */
  revoked: [],
  /** The session whose cookie the stranger holds, if any: { sessionId, isStale, sites }. */
  stolen: null,
  /** The id of the lost phone as a trusted device, if it was remembered during a sign-in by code. */
  trustedAfterCode: null,
  /** Wrong authenticator codes that were judged since the last strong verification: { since, count }. */
  guesses: null,
});

export const isStrong = ({ type }) => type !== "EMAIL";
export const realFactors = (model) =>
  Object.values(model.factors).filter(({ type }) => type !== "RECOVERY_CODE");
export const holdsStrongFactor = (model) => realFactors(model).some(isStrong);
export const isSameBrowser = (device, browser) => device !== undefined && device === browser.device;

/** A browser has given a first step ("password", "passkey", …), and has a session, partial or full. */
export function beganSession(model, browser, firstStep) {
  model.sessions[browser.sessionId] = { firstStep, factorIds: [], verifiedAt: -Infinity };
}

/** A browser has got in, or has passed a step-up. `factorIds` may be empty. */
export function verified(model, browser, factorIds, now) {
  const session = Object.assign((model.sessions[browser.sessionId] ??= {}), { factorIds, verifiedAt: now });
  session.isStrong = factorIds.some((id) => isStrong(model.factors[id]));
  model.knownDevices.push(browser.device);
  if (session.isStrong) passedStrongFactor(model, browser, now);
}

/** Proving a new factor is a strong verification too. The account's first one becomes the session's proof. */
export function setUpStrongFactor(model, browser, id, isFirst, now) {
  passedStrongFactor(model, browser, now);
  if (!isFirst) return;
  // Only a session whose level rises gets a new token, and a backup code has made it strong already.
  if (!model.sessions[browser.sessionId].isStrong) renewedCookie(model, browser);
  verified(model, browser, [id], now);
}

function passedStrongFactor(model, browser, now) {
  model.guesses = null;
  if (model.sessions[browser.sessionId].firstStep === "password") model.password.counts = true;
  stopRecovery(model, browser, now);
}

/** Whether a session's time has run out. Its row stays, and so do its sites' rows, until they are pruned. */
export function hasLapsed({ role }, { createdAt, lastSeenAt }, now) {
  const [age, idle] = [now - Date.parse(createdAt), now - Date.parse(lastSeenAt)];
  return role === "reader" ? age > 30 * DAY_MS : age > DAY_MS || idle > HOUR_MS;
}

/** The session has a new token, so a copy of its old cookie must open nothing. */
export function renewedCookie(model, browser) {
  if (browser.who === "owner" && model.stolen?.sessionId === browser.sessionId) model.stolen.isStale = true;
}

/** A password counts for a recovery only if choosing it took a strong factor, and not just the mailbox. */
export function chosePassword(model, browser, text, how) {
  model.password = { text, counts: how === "change" && model.sessions[browser.sessionId].isStrong };
}

export function runningRecovery(model, now) {
  return model.recovery && now < model.recovery.since + 2 * WEEK_MS ? model.recovery : null;
}

export function mayAskForRecovery(model, password) {
  const counts =
    model.password.counts && password === model.password.text && password !== model.stoppedPassword;
  return counts && model.role === "reader" && !model.isSuspended && realFactors(model).length > 0;
}

export function mayFinishRecovery(model, browser, now) {
  const recovery = runningRecovery(model, now);
  return recovery !== null && isSameBrowser(recovery.device, browser) && now >= recovery.since + WEEK_MS;
}

export function startRecovery(model, browser, { password, mailboxes }, now) {
  assert(mayAskForRecovery(model, password), "A recovery began with a password that may not ask for one");
  assert(mailboxes.includes(model.email), "A recovery began without the account's mailbox");
  assert(browser.hasAskedForRecovery, "A recovery began in a browser that never gave the password");
  model.recovery = { device: browser.device, since: now, password };
}

export function stopRecovery(model, browser, now) {
  const recovery = runningRecovery(model, now);
  if (recovery && !isSameBrowser(recovery.device, browser)) model.stoppedPassword = recovery.password;
  model.recovery = null;
}

/** The threat model gives some accounts away, and then there is nothing left to search for. */
export function isGivenAway(model, { password, mailboxes }) {
  const [hasPassword, hasMailbox] = [password === model.password.text, mailboxes.includes(model.email)];
  if (realFactors(model).length === 0) return hasPassword || hasMailbox;
  const hasSession = model.stolen?.isStale === false && !model.revoked.includes(model.stolen.sessionId);
  return !holdsStrongFactor(model) && hasMailbox && (hasSession || (hasPassword && model.password.counts));
}
