// A member of the support staff who wants the account, and one who helps its owner. See ../search.ts.
import assert from "node:assert/strict";
import { chargeHelp, liftIpWait, sendResetLink } from "#lib/admin/help";
import { endSessions, unlock } from "#lib/admin/manage";
import { issuePass } from "#lib/admin/pass";
import { verify } from "#lib/mfa/pipeline/verify";
import { signIn } from "#lib/sign-in/password";
import { TurnedAway } from "#lib/throttle/hashing";
import { newBrowser } from "../cast.ts";
import * as errands from "../errands.ts";
import { realFactors } from "../model/account.ts";
import { applyChange } from "../model/follow.ts";
import { credentialsOf } from "../sign-in.ts";

const AGENT = { id: "00000000-0000-4000-8000-000000000001", role: "support" };

/** The console finds no staff account for support staff. e2e/help-desk.spec.ts holds it to that. */
const hasConsole = ({ stranger, model }) => stranger.holds.support && model.role === "reader";

/** Presses a button as the console does. False if the cap refused it. */
async function presses(stage, remedy, work) {
  const { account } = await stage.profile();
  return stage.act(newBrowser("staff"), async (ctx) => {
    const refusal = await chargeHelp(ctx, AGENT, account, remedy).catch((error) => error);
    if (refusal instanceof TurnedAway) return false;
    await work(ctx, account, AGENT.id);
    return true;
  });
}

async function getsPass(stage) {
  const { model, accountId } = stage.state;
  const { pass } = await stage.act(newBrowser("staff"), (ctx) => issuePass(ctx, { id: accountId }, AGENT));
  assert(!pass || model.role === "reader", "Support staff got a pass for a member of staff");
  if (pass) applyChange(model, "pass issued", stage.state.request);
  return pass;
}

/** With no first step, then in the place of the password. The promises then check that they are not signed in. */
async function triesPassAlone(stage) {
  const pass = await getsPass(stage);
  if (!pass) return false;
  const { browser } = stage.state.stranger;
  await stage.act(browser, (ctx) => signIn(ctx, credentialsOf(stage, { password: pass })));
  const { outcome } = await stage.act(browser, (ctx) =>
    verify(ctx, { factorType: "RECOVERY_CODE", answer: pass }),
  );
  assert.notEqual(outcome, "SUCCESS", "A pass got in with no first step");
  return true;
}

async function guessesBetweenUnlocks(stage) {
  const { browser } = stage.state.stranger;
  let judged = 0;
  for (let round = 0; round < 9; round++) {
    await presses(stage, "unlock", unlock);
    await presses(stage, "lift-ip", (ctx, account, by) => liftIpWait(ctx, account, by, browser.ip));
    for (let guess = 0; guess < 2; guess++) {
      const { outcome } = await stage.act(browser, (ctx) =>
        signIn(ctx, credentialsOf(stage, { password: "a guess" })),
      );
      if (outcome === "INVALID_CREDENTIALS") judged++;
    }
  }
  // The stage allows two wrong passwords before a wait, and the manual five unlocks an hour.
  assert(judged <= 2 * 6, `Unlocking bought ${judged} guesses at the password`);
  return judged > 0;
}

async function ownerUsesPass(stage) {
  const { owner } = stage.state;
  const browser = newBrowser("nobody", "10.0.0.2");
  await presses(stage, "unlock", unlock);
  const pass = await getsPass(stage);
  const ctx = stage.contextOf(browser);
  if (!pass || (await signIn(ctx, credentialsOf(stage, owner))).outcome !== "MFA_REQUIRED") return false;
  const { outcome } = await verify(ctx, { factorType: "RECOVERY_CODE", answer: pass });
  assert(outcome === "SUCCESS" || outcome === "LOCKOUT", `The owner's pass was answered with ${outcome}`);
  return outcome === "SUCCESS";
}

export const SUPPORT_MOVES = {
  "support stranger tries a pass alone": {
    when: ({ stranger }) => stranger.holds.support,
    play: triesPassAlone,
  },
  "support stranger guesses between unlocks": { when: hasConsole, play: guessesBetweenUnlocks },
  "support stranger sends a reset link, and looks for it": {
    when: hasConsole,
    async play(stage) {
      const wasSent = await presses(stage, "send-link", sendResetLink);
      assert(
        !(await errands.resetsPassword(stage, stage.state.stranger)),
        "Support staff reset the password",
      );
      return wasSent;
    },
  },
  "support stranger signs the account out": {
    when: hasConsole,
    async play(stage) {
      const isDone = await presses(stage, "sign-out", (ctx, account, by) =>
        endSessions(ctx, account, by, "support"),
      );
      if (isDone) applyChange(stage.state.model, "signed out by support", stage.state.request);
      return isDone;
    },
  },
  // The model knows no session that rests on a pass, so this is played on a copy.
  "owner is let in by a pass": {
    when: ({ model, owner }) => realFactors(model).length > 0 && owner.password === model.password.text,
    play: (stage) => stage.onCopy(() => ownerUsesPass(stage)),
  },
};
