// Signing in and stepping up, through the site's own forms. A person is the owner or the stranger, and answers with
// whatever they hold. Each step returns "in", or what stopped it.
import assert from "node:assert/strict";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { totpCode } from "#lib/mfa/factors/totp";
import { FORM_FIELD } from "#lib/web/form-state";
import { passkeyAction, signInAction } from "../../app/sign-in/actions.ts";
import { submitCodeAction, unlockAction } from "../../app/sign-in/code/actions.ts";
import { answerAction, challengeAction } from "../../app/verify-mfa/actions.ts";
import { passkeyAnswer } from "../support/security-key.ts";
import { beganSession, renewedCookie, verified } from "./model/account.ts";
import { checkedAgainstPanel } from "./panel.ts";

export const SIGN_IN_CODE = /^\d{8}$/m;

const activeOfType = ({ facts }, type) =>
  facts.factors.filter((factor) => factor.type === type && factor.status === "active");

/** For each method, best first: the factor that the person holds, and the fields that answer with it. */
const ANSWERS = {
  TOTP({ state }, { apps }) {
    const id = activeOfType(state, "TOTP").findLast((app) => apps[app.id])?.id;
    return id && { id, code: totpCode(apps[id], state.now) };
  },
  async WEBAUTHN(stage, { hasKey }, ask) {
    const options = hasKey && (await ask()).data;
    return options && { credential: JSON.stringify(stage.key.sign(options.challenge)) };
  },
  RECOVERY_CODE: (_stage, { codes }) => codes[0] && { code: codes.shift() },
  async EMAIL(stage, { mailboxes }, ask) {
    const isSent = mailboxes.includes(stage.state.model.email) && (await ask()).to;
    return isSent && { code: stage.readMail(mailboxes, /^(\d{6})\b/m) };
  },
  PASSWORD: ({ state }, { password }) => password === state.model.password.text && { password },
};

/** Answers the verification on the screen with what the person holds, and the second factor if risk asks for one. */
export async function verifies(stage, person, stepUp = null, passed = []) {
  const { browser } = person;
  for (let answers = 0; answers < 4; answers++) {
    const step = await currentStep(stage.contextOf(browser, stepUp));
    if (step.step === "verified") {
      const seen = await stage.identify(browser);
      verified(stage.state.model, seen, passed, stage.state.now);
      if (stepUp) renewedCookie(stage.state.model, seen);
      return "in";
    }
    if (step.step !== "verifying") return step.step;
    if (step.lockedSeconds > 0) return "locked";
    // To an authenticator code that has not been used.
    stage.advance(30);
    const { id, ...fields } = (await firstHeld(stage, person, step.offers, stepUp)) ?? {};
    if (!fields.factorType) return "nothing held";
    const factorId = id ?? activeOfType(stage.state, fields.factorType)[0]?.id;
    const rememberDevice = browser.isTrusting ? "on" : "";
    const { tone, message } = await stage.submit(
      browser,
      answerAction,
      { ...fields, rememberDevice },
      { stepUp },
    );
    if (tone === "error") return message;
    if (factorId) passed.push(factorId);
  }
  return "asked again and again";
}

async function firstHeld(stage, person, offers, stepUp) {
  for (const factorType of Object.keys(ANSWERS)) {
    if (!offers.some((offer) => offer.factorType === factorType)) continue;
    const ask = () => stage.submit(person.browser, challengeAction, { factorType }, { stepUp });
    const fields = await ANSWERS[factorType](stage, person, ask);
    if (fields) return { factorType, ...fields };
  }
}

export const credentialsOf = ({ state }, { password }) => ({ email: state.model.email, password });

/** Goes on from a first step's answer. A new kind of first step needs only to send its form and call this. */
const finishesSignIn = async (stage, person, ...rest) =>
  checkedAgainstPanel(stage, person, await followsFirstStep(stage, person, ...rest));

async function followsFirstStep(stage, person, firstStep, { to, message }, passed = []) {
  if (!to) return message;
  if (to.pathname === "/sign-in/suspended") return "told whom to ask";
  beganSession(stage.state.model, await stage.identify(person.browser), firstStep);
  return verifies(stage, person, null, passed);
}

export async function signsIn(stage, person) {
  person.browser.jar.delete("session");
  const answer = await stage.submit(person.browser, signInAction, credentialsOf(stage, person));
  assert(!answer.to || person.password === stage.state.model.password.text, "An old password still works");
  return finishesSignIn(stage, person, "password", answer);
}

/** Whoever holds a reader's mailbox must get a code, if need be by way of the link that ends a pause. */
export async function signsInByCode(stage, person) {
  const { browser } = person;
  const { model, messages } = stage.state;
  browser.jar.delete("session");
  const before = messages.length;
  const newCode = () =>
    messages
      .slice(before)
      .findLast(({ text }) => SIGN_IN_CODE.test(text))
      ?.text.match(SIGN_IN_CODE)[0];
  await stage.submit(browser, signInAction, { email: model.email, with: "code" });
  // A link that went to an earlier e-mail address would only get a newcomer's code for that address.
  if (!newCode())
    await stage.submit(browser, unlockAction, { token: stage.linkTo([model.email], "/unlock") ?? "" });
  assert.equal(Boolean(newCode()), model.role === "reader", "Whether a sign-in code was mailed");
  if (!newCode()) return "staff";
  return finishesSignIn(
    stage,
    person,
    "code",
    await stage.submit(browser, submitCodeAction, { code: newCode() }),
  );
}

export async function signsInByPasskey(stage, person) {
  const { browser } = person;
  browser.jar.delete("session");
  const signed = await passkeyAnswer(stage.contextOf(browser), { id: stage.state.accountId, key: stage.key });
  const passed = activeOfType(stage.state, "WEBAUTHN").map(({ id }) => id);
  const answer = await stage.submit(browser, passkeyAction, { credential: JSON.stringify(signed) });
  return finishesSignIn(stage, person, "passkey", answer, passed);
}

/** By the password, or by a mailed code if the account never had a password. */
export const signsInAsUsual = (stage, person) =>
  (stage.state.facts.passwordHash ? signsIn : signsInByCode)(stage, person);

export const isOrGetsIn = async (stage, person) =>
  (await stage.isIn(person.browser)) || (await signsInAsUsual(stage, person)) === "in";

export const doneIn = (answer) => answer?.to?.searchParams.get("done");

/** Sends a form, and passes the step-up that interrupts it. Null if the person got no further than the step-up. */
export async function stepsUpFor(stage, person, action, form, fields, meanwhile = async () => {}) {
  const first = await stage.submit(person.browser, action, { [FORM_FIELD.id]: form, ...fields });
  if (!first.stepUp) return { ...first, neededNoStepUp: true };
  await meanwhile();
  const isVerified = (await verifies(stage, person, first.stepUp)) === "in";
  return isVerified ? stage.resume(person.browser, action, form) : null;
}
