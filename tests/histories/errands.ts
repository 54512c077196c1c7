// What either person may try to do to the account, through the site's own forms. It is for the site to say no.
import assert from "node:assert/strict";
import { openSecret } from "#lib/accounts/factors";
import { unsavedRecoveryCodes } from "#lib/enrolment/recovery-codes";
import { totpCode } from "#lib/mfa/factors/totp";
import { assuranceOf } from "#lib/provider/assurance";
import { enterClient } from "#lib/provider/client-sessions";
import { lookUp } from "#lib/provider/look-up";
import { undoEmailAction } from "../../app/account/email/actions.ts";
import { endSessionsAction } from "../../app/account/security/actions.ts";
import { beginAction, confirmAction } from "../../app/account/security/add/actions.ts";
import { removeLostAction } from "../../app/account/security/replace/remove/actions.ts";
import { forgotPasswordAction } from "../../app/forgot-password/actions.ts";
import { cancelAction, recoverAction, startAction } from "../../app/recover/actions.ts";
import { resetPasswordAction } from "../../app/reset-password/actions.ts";
import * as rules from "./model/account.ts";
import { undoableChange } from "./model/addresses.ts";
import { applyChange } from "./model/follow.ts";
import { credentialsOf, doneIn, stepsUpFor } from "./sign-in.ts";

export const newPassword = ({ state }) =>
  `velvet harbour lantern ${(state.passwords = (state.passwords ?? 0) + 1)}`;

const tokenFor = (stage, { mailboxes }, path) => stage.linkTo(mailboxes, path) ?? "";

/** A link that somebody else asked for is as good as one's own. */
export async function resetsPassword(stage, person) {
  const { browser } = person;
  await stage.submit(browser, forgotPasswordAction, credentialsOf(stage, person));
  const fields = { token: tokenFor(stage, person, "/reset-password"), password: newPassword(stage) };
  if (!(await stage.submit(browser, resetPasswordAction, fields, { intent: "password reset" })).to)
    return false;
  person.password = fields.password;
  rules.chosePassword(stage.state.model, stage.state.request.browser, fields.password, "reset");
  return true;
}

/** Sets up an authenticator, taking `seconds` over it. If `replacing`, every other factor is then removed as lost. */
export async function addsApp(
  stage,
  person,
  { seconds = 0, replacing = false, ticket = "", intent = "" } = {},
) {
  const { browser } = person;
  const fields = { type: "TOTP", ticket, ...(replacing && { replacing: "any" }) };
  const begun = await stepsUpFor(stage, person, beginAction, "add", fields);
  if (!begun?.to?.pathname.endsWith("/add/totp")) return "not begun";
  const pending = (await stage.profile()).factors.find(({ status }) => status === "pending");
  const secret = openSecret(stage.services.keys, pending);
  const { model } = stage.state;
  const [lostIds, wasStrong] = [Object.keys(model.factors), rules.holdsStrongFactor(model)];
  stage.advance(seconds);
  const carried = { type: "TOTP", ...Object.fromEntries(begun.to.searchParams) };
  const code = totpCode(secret, stage.state.now);
  const { to } = await stage.submit(browser, confirmAction, { ...carried, code }, { intent });
  assert(pending.id in model.factors, "A set-up that was begun in time could not be finished");

  person.apps[pending.id] = secret;
  person.codes = unsavedRecoveryCodes(stage.contextOf(browser), await stage.visitOf(browser)) ?? person.codes;
  rules.setUpStrongFactor(
    model,
    stage.state.request.browser,
    pending.id,
    !wasStrong || Boolean(intent),
    stage.state.now,
  );
  const next = new URL(to.searchParams.get("returnTo") ?? to, to);
  const removal = replacing && (next.searchParams.get("ticket") ?? to.searchParams.get("ticket"));
  if (removal) {
    const lost = Object.fromEntries(lostIds.map((id) => [id, "on"]));
    await stage.submit(
      browser,
      removeLostAction,
      { ticket: removal, ...lost },
      { intent: "lost factor removed" },
    );
  }
  return "in";
}

/** Gives the password at /recover, and holds the answer against the model. */
export async function givesPasswordToRecover(stage, person, browser = person.browser) {
  const answer = await stage.submit(browser, recoverAction, credentialsOf(stage, person));
  const { model, now, request } = stage.state;
  const isRight = person.password === model.password.text && !model.isSuspended;
  const mayFinish = isRight && rules.mayFinishRecovery(model, request.browser, now);
  const mayAsk = !rules.runningRecovery(model, now) && rules.mayAskForRecovery(model, person.password);
  const isThrottled = /Too many tries/.test(answer.message);
  const ticket = answer.to?.searchParams.get("ticket");
  browser.hasAskedForRecovery ||= mayAsk;
  if (!isThrottled) {
    assert.equal(Boolean(ticket), mayFinish, `Whether the last step of a recovery opens (${answer.message})`);
    assert.equal(
      answer.tone === "success",
      mayAsk,
      `Whether a recovery may be asked for (${answer.message})`,
    );
  }
  if (ticket) rules.beganSession(model, request.browser, "password");
  return { ...answer, ticket, isThrottled };
}

/** Returns whether a wait began. */
export async function opensRecoveryLink(stage, person, browser = person.browser) {
  const earlier = stage.state.model.recovery;
  await stage.submit(browser, startAction, { token: tokenFor(stage, person, "/recover/start") });
  return stage.state.model.recovery !== earlier;
}

export async function startsRecovery(stage, person, browser = person.browser) {
  const { tone } = await givesPasswordToRecover(stage, person, browser);
  const hasStarted = await opensRecoveryLink(stage, person, browser);
  const isDue = tone === "success" && person.mailboxes.includes(stage.state.model.email);
  assert(hasStarted || !isDue, "The mailed link started no recovery");
  return hasStarted;
}

export async function finishesRecovery(stage, person, browser = person.browser) {
  const { ticket, message } = await givesPasswordToRecover(stage, person, browser);
  if (!ticket) return message;
  person.browser = browser;
  const old = Object.keys(stage.state.model.factors).filter((id) =>
    rules.isStrong(stage.state.model.factors[id]),
  );
  const result = await addsApp(stage, person, { ticket, intent: "recovery finished" });
  assert.deepEqual(
    old.filter((id) => id in stage.state.model.factors),
    [],
    "Lost factors outlived a recovery",
  );
  return result;
}

export async function cancelsRecovery(stage, person, browser = person.browser) {
  const token = tokenFor(stage, person, "/recover/cancel");
  const { to } = await stage.submit(browser, cancelAction, { token });
  const { model, request, now } = stage.state;
  if (to) rules.stopRecovery(model, request.browser, now);
  const isWarned = person.mailboxes.includes(model.email);
  assert(
    !isWarned || !rules.runningRecovery(model, now),
    "The link in the warning did not cancel the recovery",
  );
  return Boolean(to);
}

/** Presses the undo link of the oldest mailbox that has one, whether or not the link should still work. */
export async function undoesAddressChange(stage, person, browser = person.browser) {
  const mailbox = person.mailboxes.find((each) => stage.linkTo([each], "/undo"));
  const isDue = mailbox && undoableChange(stage.state.model, mailbox, stage.state.now);
  const token = stage.linkTo([mailbox], "/undo") ?? "";
  await stage.submit(browser, undoEmailAction, { token }, { intent: "undo" });
  const { before, after } = stage.state.request;
  assert(!isDue || after.email === mailbox, "An undo link did not work");
  return after.email !== before.email;
}

export async function endsOtherSessions(stage, { browser }) {
  if (doneIn(await stage.submit(browser, endSessionsAction)) !== "sessions-ended") return false;
  applyChange(stage.state.model, "end all", stage.state.request);
  return true;
}

/** The row that this makes is what keeps the site's tokens alive. tests/provider holds them to it. */
export function entersSite(stage, { browser }) {
  return stage.act(browser, async (ctx) => {
    const visit = await stage.visitOf(browser);
    if (visit?.session.state !== "full") return null;
    const { client, session } = await lookUp(ctx, {
      clientId: stage.clientId,
      sessionId: visit.session.id,
    });
    return (await enterClient(ctx, client, session, assuranceOf(ctx, visit))).entered.id;
  });
}
