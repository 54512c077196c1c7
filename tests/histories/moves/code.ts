// The moves of signing in by a mailed code. See ../search.ts for what a move is.
import assert from "node:assert/strict";
import { signInAction } from "../../../app/sign-in/actions.ts";
import { submitCodeAction } from "../../../app/sign-in/code/actions.ts";
import { newBrowser } from "../cast.ts";
import { isGivenAway } from "../model/account.ts";
import { SIGN_IN_CODE, signsInByCode } from "../sign-in.ts";

const CODES_A_DAY = 10;

const asksForCode = (stage, browser) =>
  stage.submit(browser, signInAction, { email: stage.state.model.email, with: "code" });

/** From a new browser and IP address each time, until the address has no codes left. */
async function usesUpCodes(stage) {
  const { messages } = stage.state;
  const before = messages.length;
  for (let each = 0; each < CODES_A_DAY + 2; each++)
    await asksForCode(stage, newBrowser("stranger", `10.1.0.${each}`));
  assert(messages.length - before <= CODES_A_DAY + 1, "A stranger has flooded the mailbox");
  return messages.length > before;
}

async function guessesCodes(stage) {
  const browser = newBrowser("stranger", "10.2.0.1");
  await asksForCode(stage, browser);
  const { attempts } = (await stage.profile()).account;
  let judged = 0;
  for (let each = 0; each < 6; each++) {
    const { message } = await stage.submit(browser, submitCodeAction, { code: `0000000${each}` });
    if (/Invalid code/.test(message)) judged++;
  }
  assert(judged <= stage.config.MFA_MAX_ATTEMPTS, "Too many guesses at a sign-in code were judged");
  assert.deepEqual(
    (await stage.profile()).account.attempts,
    attempts,
    "A guess at a code cost the owner an attempt",
  );
  return judged > 0;
}

/** The code is the owner's, as a caller who posed as the paper might have got it. */
async function typesOwnersCode(stage) {
  const { owner, model } = stage.state;
  const [ownBrowser, browser] = [newBrowser("owner"), newBrowser("stranger", "10.3.0.1")];
  await asksForCode(stage, browser);
  const sent = stage.state.messages.length;
  await asksForCode(stage, ownBrowser);
  const code = stage.state.messages.slice(sent).map(({ text }) => SIGN_IN_CODE.exec(text)?.[0])[0];
  if (!code || !owner.mailboxes.includes(model.email)) return false;
  await stage.submit(browser, submitCodeAction, { code });
  assert(!browser.jar.has("session"), "A code worked in a browser that did not ask for it");
  return true;
}

/** A code must open no account that the threat model does not give away, and must end no lockout. */
async function strangerSignsIn(stage) {
  const { lockedUntil } = (await stage.profile()).account.attempts;
  const result = await signsInByCode(stage, stage.state.stranger);
  const { model, stranger, facts } = stage.state;
  if (result === "in" && !isGivenAway(model, stranger)) {
    const isTrusted = facts.trusted.some(({ id }) => id === model.trustedAfterCode);
    assert(isTrusted, "A sign-in code let the stranger in");
    // The new session must allow no more than the one that was on the phone.
    const { session } = await stage.visitOf(stranger.browser);
    assert.equal(session.mfaLevel, "basic", "The level that a trusted phone gives");
    model.stolen = { sessionId: session.id, isStale: false, sites: [] };
  }
  const isStillLocked = (await stage.profile()).account.attempts.lockedUntil === lockedUntil;
  assert(isStillLocked || lockedUntil <= stage.state.now, "A sign-in code ended a lockout");
  return ["in", "nothing held", "locked"].includes(result);
}

export const CODE_MOVES = {
  "owner signs in by mailed code": {
    play: async (stage) => (await signsInByCode(stage, stage.state.owner)) === "in",
  },
  "owner signs in by mailed code in a new browser": {
    async play(stage) {
      const { owner } = stage.state;
      return (await signsInByCode(stage, { ...owner, browser: newBrowser("owner", "10.4.0.1") })) === "in";
    },
  },
  "stranger signs in by mailed code": {
    when: ({ stranger, model }) => stranger.mailboxes.includes(model.email),
    play: strangerSignsIn,
  },
  "stranger uses up the mailed codes": { play: usesUpCodes },
  "stranger guesses at a mailed code": { play: guessesCodes },
  "stranger types the owner's mailed code": { play: typesOwnersCode },
};
