// See ../search.ts for what a move is. A stranger's move takes effect if the site got as far as judging the attempt.
import assert from "node:assert/strict";
import { totpCode } from "#lib/mfa/factors/totp";
import { cancel } from "#lib/mfa/pipeline/cancel";
import { verify } from "#lib/mfa/pipeline/verify";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { signIn } from "#lib/sign-in/password";
import { FORM_FIELD } from "#lib/web/form-state";
import { GET as download } from "../../../app/account/data/download/route.ts";
import { deleteAccountAction } from "../../../app/account/delete/actions.ts";
import { changeEmailAction, confirmEmailAction } from "../../../app/account/email/actions.ts";
import { removeAction, replaceCodesAction } from "../../../app/account/security/actions.ts";
import { changePasswordAction } from "../../../app/account/security/password/actions.ts";
import { unlinkAction } from "../../../app/account/sso/actions.ts";
import { forgotPasswordAction } from "../../../app/forgot-password/actions.ts";
import { wrongCodeFor } from "../../support/accounts.ts";
import { ISSUER, STRANGERS_MAILBOX } from "../cast.ts";
import * as errands from "../errands.ts";
import { mayFinishRecovery, runningRecovery } from "../model/account.ts";
import { credentialsOf, doneIn, signsIn, verifies } from "../sign-in.ts";

const asStranger = (play) => (stage, pick) => play(stage, stage.state.stranger, pick);

const hasPassword = ({ stranger, model }) => stranger.password === model.password.text;
const hasMailbox = ({ stranger }) => stranger.holds.mailbox;
const hasSession = ({ stranger, facts }) => facts.sessions.some(({ id }) => id === stranger.sessionId);
const canBeAskedForCode = (state) => hasPassword(state) || hasSession(state);

async function copiesCookies(stage, stranger) {
  const { owner, model } = stage.state;
  if (!(await stage.isIn(owner.browser))) return false;
  stranger.browser.jar = new Map(owner.browser.jar);
  const { sessionId } = await stage.identify(owner.browser);
  const isSameCookie = model.stolen?.sessionId === sessionId && !model.stolen.isStale;
  if (!isSameCookie) model.stolen = { sessionId, isStale: false, sites: [] };
  return true;
}

async function entersSite(stage, stranger) {
  const entered = await errands.entersSite(stage, stranger);
  if (entered) stage.state.model.stolen?.sites.push(entered);
  return entered;
}

/** A step-up if they are in, and otherwise a sign-in with the password. */
const opensVerification = (stage, stranger) =>
  stage.act(stranger.browser, async (ctx) =>
    (await stage.isIn(stranger.browser))
      ? beginStepUp(ctx, { action: "remove-factor" })
      : signIn(ctx, credentialsOf(stage, stranger)),
  );

async function guesses(stage, { browser }, factorType) {
  const { state } = stage;
  const [secret] = Object.values(state.owner.apps);
  const answer = {
    TOTP: secret ? wrongCodeFor((seconds) => totpCode(secret, state.now + seconds * 1000)) : "000000",
    EMAIL: "000000",
    RECOVERY_CODE: "AAAA-AAAA-AAAA-AAAA",
    WEBAUTHN: stage.key.sign("any", { forged: true }),
    PASSWORD: "another guess",
  }[factorType];
  const wasLocked = (await stage.profile()).account.attempts.lockedUntil > state.now;
  const result = await stage.act(browser, (ctx) => verify(ctx, { factorType, answer }));
  assert.notEqual(result.outcome, "SUCCESS", "A wrong answer was called a success");
  const wasJudged = result.outcome === "INVALID_CODE" || (result.outcome === "LOCKOUT" && !wasLocked);
  if (wasJudged && factorType === "TOTP") (state.model.guesses ??= { since: state.now, count: 0 }).count++;
  return { ...result, wasJudged };
}

/** Between rounds of two guesses, they may wait out a lock, or try to have the count reset by other means. */
async function guessesCodes(stage, stranger, pick) {
  const factorType = pick("TOTP", "TOTP", "TOTP", "RECOVERY_CODE", "EMAIL", "WEBAUTHN", "PASSWORD");
  const between = pick(
    "a wait",
    "a cancel",
    ...(stranger.holds.mailbox ? ["an e-mail code", "a reset"] : []),
  );
  let wasAnyJudged = false;
  for (let rounds = pick(2, 6); rounds > 0; rounds--) {
    if (!("factorTypes" in (await opensVerification(stage, stranger))) && between !== "a reset") break;
    wasAnyJudged = (await guesses(stage, stranger, factorType)).wasJudged || wasAnyJudged;
    const { retryAfterSeconds = 0 } = await guesses(stage, stranger, factorType);
    if (between === "a wait") stage.advance(retryAfterSeconds);
    if (between === "a cancel") await stage.act(stranger.browser, cancel);
    if (between === "an e-mail code") await signsIn(stage, stranger);
    if (between === "a reset") await errands.resetsPassword(stage, stranger);
  }
  return wasAnyJudged;
}

const GRAVE_FORMS = {
  password: [changePasswordAction, () => ({ password: "the stranger's own long password" })],
  remove: [
    removeAction,
    ({ factors }) => ({ id: factors.find(({ type }) => type !== "RECOVERY_CODE")?.id ?? "" }),
  ],
  email: [changeEmailAction, () => ({ email: STRANGERS_MAILBOX })],
  unlink: [unlinkAction, () => ({ issuer: ISSUER })],
  delete: [deleteAccountAction, () => ({ understood: "on" })],
};

/** Sends a form, answers its step-up with what they hold, and sends it on whether or not that worked. */
async function sendsGraveForm(stage, stranger, pick) {
  const form = pick(...Object.keys(GRAVE_FORMS));
  const [action, fieldsFor] = GRAVE_FORMS[form];
  const first = await stage.submit(stranger.browser, action, {
    [FORM_FIELD.id]: form,
    ...fieldsFor(stage.state.facts),
  });
  if (first.stepUp) await verifies(stage, stranger, first.stepUp);
  const second = await stage.resume(stranger.browser, action, form);
  assert(!doneIn(first) && !doneIn(second), `The stranger got the form "${form}" through`);
  const token = stage.linkTo([STRANGERS_MAILBOX], "/confirm");
  if (token) await stage.submit(stranger.browser, confirmEmailAction, { token });
  return Boolean(first.stepUp);
}

/** What a stranger with the cookies does while the owner is being asked for a code. */
export async function interferes(stage, pick) {
  const { stranger } = stage.state;
  if (!stranger.holds.cookies || pick(true, false)) return;
  await copiesCookies(stage, stranger);
  await sendsGraveForm(stage, stranger, pick);
}

/** A copy of the cookies is as good as the original for 5 minutes after a verification, so they try after that. */
async function changesFactors(stage, stranger, pick) {
  if (stage.state.model.stolen) stage.advance(301);
  if (!(await stage.isIn(stranger.browser))) return false;
  await pick(
    () => errands.addsApp(stage, stranger),
    () => stage.submit(stranger.browser, replaceCodesAction),
  )();
  return true;
}

async function downloadsData(stage, { browser }) {
  const answer = await stage.get(browser, download);
  assert(!(answer instanceof Response), "The stranger has the owner's data");
  return Boolean(answer.stepUp);
}

async function repeats(times, work) {
  for (let round = 0; round < times; round++) await work();
  return true;
}

export const STRANGER_MOVES = {
  "stranger guesses passwords": {
    play: asStranger((stage, { browser }, pick) =>
      repeats(pick(2, 7), () =>
        stage.act(browser, (ctx) => signIn(ctx, credentialsOf(stage, { password: "another guess" }))),
      ),
    ),
  },
  "stranger asks for resets": {
    play: asStranger((stage, stranger) =>
      repeats(4, () => stage.submit(stranger.browser, forgotPasswordAction, credentialsOf(stage, stranger))),
    ),
  },
  "stranger resets the password": { when: hasMailbox, play: asStranger(errands.resetsPassword) },
  "stranger signs in": {
    when: hasPassword,
    play: asStranger(async (stage, stranger) =>
      ["in", "nothing held"].includes(await signsIn(stage, stranger)),
    ),
  },
  "stranger guesses codes": { when: canBeAskedForCode, play: asStranger(guessesCodes) },
  "stranger copies the cookies": {
    when: ({ stranger }) => stranger.holds.cookies,
    play: asStranger(copiesCookies),
  },
  "stranger enters a site": { when: hasSession, play: asStranger(entersSite) },
  "stranger sends a grave form": { when: hasSession, play: asStranger(sendsGraveForm) },
  "stranger changes the factors": { when: hasSession, play: asStranger(changesFactors) },
  "stranger downloads the data": { when: hasSession, play: asStranger(downloadsData) },
  "stranger ends all other sessions": { when: hasSession, play: asStranger(errands.endsOtherSessions) },
  "stranger asks for a recovery": {
    when: hasPassword,
    play: asStranger(async (stage, stranger) => {
      await errands.startsRecovery(stage, stranger);
      return stranger.browser.hasAskedForRecovery;
    }),
  },
  // The threat model allows this, and the account would be lost. So it is played on a copy.
  "stranger finishes their recovery": {
    when: ({ model, stranger, now }) =>
      mayFinishRecovery(model, { device: stranger.browser.jar.get("device") }, now),
    play: (stage) =>
      stage.onCopy(async () => (await errands.finishesRecovery(stage, stage.state.stranger)) === "in"),
  },
  "stranger opens the owner's recovery link": {
    when: (state) =>
      hasMailbox(state) &&
      !state.stranger.browser.hasAskedForRecovery &&
      !runningRecovery(state.model, state.now),
    async play(stage) {
      const { owner, stranger } = stage.state;
      const { tone } = await errands.givesPasswordToRecover(stage, owner, owner.library);
      await errands.opensRecoveryLink(stage, stranger);
      return tone === "success";
    },
  },
  "stranger cancels the recovery": {
    when: (state) => hasMailbox(state) && runningRecovery(state.model, state.now),
    play: asStranger((stage, stranger) => errands.cancelsRecovery(stage, stranger)),
  },
  "stranger undoes a change of address": {
    when: (state) => hasMailbox(state) && state.model.addressChanges.length > 0,
    play: asStranger((stage, stranger) => errands.undoesAddressChange(stage, stranger)),
  },
};
