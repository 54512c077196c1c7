import assert from "node:assert/strict";
import * as fc from "fast-check";
import { restore, suspend } from "#lib/admin/suspend";
import { systemContext } from "#lib/model/context";
import { realFactors } from "#lib/model/holdings";
import { GET as download } from "../../app/account/data/download/route.ts";
import { deleteAccountAction } from "../../app/account/delete/actions.ts";
import { changeEmailAction, confirmEmailAction } from "../../app/account/email/actions.ts";
import { endSessionsAction, removeAction } from "../../app/account/security/actions.ts";
import { changePasswordAction } from "../../app/account/security/password/actions.ts";
import { unlinkAction } from "../../app/account/sso/actions.ts";
import { ADDRESSES } from "../support/accounts.ts";
import { newBrowser } from "./cast.ts";
import * as owner from "./owner.ts";
import { isCopyFresh, nobodyGetsFurther, ownerGetsBackIn, waysIn } from "./promises.ts";
import * as stranger from "./stranger.ts";

const oneOf = fc.constantFrom;

/** A move is a function of the stage and of arguments drawn from `arbitraries`. It prints as it reads. */
const move = (who, play, ...arbitraries) =>
  fc.tuple(...arbitraries).map((args) => ({
    play: (stage) => play(stage, ...args),
    toString: () => `${who} ${play.name}(${args.join(", ")})`,
  }));

/** Only the undoing of a change of address may alter the ways in. */
const harmless = (play, ...arbitraries) =>
  move("stranger", play, ...arbitraries).map((made) => ({
    ...made,
    async play(stage) {
      const before = await waysIn(stage);
      await made.play(stage);
      await nobodyGetsFurther(stage);
      assert.deepEqual(await waysIn(stage), before, "The stranger changed the ways in");
    },
  }));

function strangersMoves({ password, mailbox, cookies }) {
  const graveForm = oneOf(...Object.keys(stranger.GRAVE_FORMS));
  const guessed = oneOf("TOTP", "TOTP", "RECOVERY_CODE", "EMAIL", "WEBAUTHN", "PASSWORD");
  const between = oneOf("a wait", "nothing", ...(mailbox ? ["an e-mail code", "a reset"] : []));
  async function copiesAndSends(stage, form) {
    await stranger.copiesCookies(stage);
    await stranger.sendsGraveForm(stage, form);
  }
  const replacesBackupCodes = (stage) => isCopyFresh(stage) || stranger.replacesBackupCodes(stage);
  const guessing = harmless(stranger.guessesCodes, guessed, oneOf(2, 7), between);
  const inside = [
    guessing,
    guessing,
    harmless(stranger.guessesAfterCancelling),
    harmless(stranger.sendsGraveForm, graveForm),
    harmless(replacesBackupCodes),
    harmless(stranger.downloadsData),
    harmless(stranger.triesRecovery, fc.boolean()),
  ];
  const byMail = [
    harmless(stranger.resetsPassword),
    harmless(stranger.usesEmailCode),
    harmless(stranger.cancelsRecovery),
    move("stranger", stranger.undoesAddressChange),
  ];
  const byCookie = [
    harmless(stranger.copiesCookies),
    harmless(stranger.copiesCookies),
    harmless(copiesAndSends, graveForm),
    harmless(stranger.endsOtherSessions),
  ];
  return [
    harmless(stranger.guessesPasswords, oneOf(2, 7)),
    harmless(stranger.asksForResets),
    ...(password || mailbox || cookies ? inside : []),
    ...(mailbox ? byMail : []),
    ...(cookies ? byCookie : []),
  ];
}

const shutsCopyOut = ({ state }) => void (state.stranger.hasLiveCopy = false);
const done = (answer) => answer?.to?.searchParams.get("done");

async function changesPassword(stage, meanwhile) {
  const password = owner.newPassword(stage);
  const answer = await owner.stepsUpFor(stage, changePasswordAction, "password", { password }, () =>
    meanwhile.play(stage),
  );
  if (done(answer) !== "password-changed") return;
  stage.state.owner.password = password;
  shutsCopyOut(stage);
}

async function changesAddress(stage, meanwhile) {
  const { mailboxes, browser } = stage.state.owner;
  const email = `moved-${mailboxes.length}@example.com`;
  if (
    !done(await owner.stepsUpFor(stage, changeEmailAction, "email", { email }, () => meanwhile.play(stage)))
  )
    return;
  mailboxes.push(email);
  await stage.submit(browser, confirmEmailAction, { token: await stage.linkTo([email], "/confirm") });
}

/** The oldest goes, unless that would give the account to what the stranger holds. */
async function removesFactor(stage, meanwhile) {
  const [oldest, ...left] = realFactors(await stage.profile());
  const { password, mailbox } = stage.state.stranger.holds;
  if (!oldest || ((password || mailbox) && left.every(({ type }) => type === "EMAIL"))) return;
  const fields = { id: oldest.id, cost: left.length > 0 ? "lastStrong" : "last" };
  const answer = await owner.stepsUpFor(stage, removeAction, "remove", fields, () => meanwhile.play(stage));
  if (done(answer) === "removed-last") stage.state.owner.codes = [];
}

const unlinksIdentity = (stage, meanwhile) =>
  owner.stepsUpFor(stage, unlinkAction, "unlink", { issuer: owner.ISSUER }, () => meanwhile.play(stage));

async function downloadsData(stage, meanwhile) {
  const { browser } = stage.state.owner;
  const { stepUp } = await stage.get(browser, download);
  assert(stepUp, "A download needed no verification");
  await meanwhile.play(stage);
  if ((await owner.verifies(stage, stepUp)) !== "in") return;
  assert(
    (await stage.get(browser, download)) instanceof Response,
    "The verification did not pay for the download",
  );
}

/** Played on a copy, so that the history can go on. */
async function deletesAccount(stage, meanwhile) {
  const saved = await stage.save();
  const fields = { understood: "on" };
  const answer = await owner.stepsUpFor(stage, deleteAccountAction, "delete", fields, () =>
    meanwhile.play(stage),
  );
  const saysDone = answer?.to?.pathname === "/account/delete/done";
  assert.equal(saysDone, !(await stage.profile()), "The page is wrong about the deletion");
  if (saysDone)
    assert(!(await stage.isIn(stage.state.stranger.browser)), "The stranger outlived the account");
  await stage.restore(saved);
}

async function addsApp(stage, seconds, replacing) {
  const result = await owner.addsApp(stage, { seconds, replacing });
  assert.notEqual(result, "not finished", "A set-up begun in time could not be finished");
}

async function endsOtherSessions(stage) {
  assert.equal(done(await stage.submit(stage.state.owner.browser, endSessionsAction)), "sessions-ended");
  shutsCopyOut(stage);
}

async function resetsPassword(stage) {
  stage.state.owner.hasReset = true;
  if (await owner.resetsPassword(stage)) shutsCopyOut(stage);
}

function loses({ state }, what) {
  if (what !== "the codes") Object.assign(state.owner, { apps: {}, hasKey: false });
  if (what !== "the phone") state.owner.codes = [];
}

const signsInByPasskey = (stage) => stage.state.owner.hasKey && owner.signsInByPasskey(stage);
const travels = ({ state }, city) => void (state.owner.browser.ip = ADDRESSES[city]);
const takesNewBrowser = ({ state }) => void (state.owner.browser = newBrowser(state.owner.browser.ip));

function ownersMoves(meanwhile) {
  const onceIn = (...args) =>
    move("owner", ...args).map((made) => ({
      ...made,
      play: async (stage) => (await owner.isOrGetsIn(stage)) && made.play(stage),
    }));
  return [
    ...[
      owner.signsIn,
      signsInByPasskey,
      resetsPassword,
      takesNewBrowser,
      owner.startsRecovery,
      owner.finishesRecovery,
    ].map((play) => move("owner", play)),
    move("owner", loses, oneOf("the codes", "the phone", "everything")),
    move("owner", travels, oneOf(...Object.keys(ADDRESSES))),
    ...[changesPassword, changesAddress, removesFactor].map((play) => onceIn(play, meanwhile)),
    fc.oneof(...[unlinksIdentity, downloadsData, deletesAccount].map((play) => onceIn(play, meanwhile))),
    onceIn(addsApp, oneOf(0, 310), fc.boolean()),
    onceIn(endsOtherSessions),
  ];
}

const passes = (stage, seconds) => stage.advance(seconds);
const befalls = ({ state }, kind, formsBefore) => void (state.trouble = { kind, formsBefore });

async function suspendsOrRestores(stage) {
  const { state } = stage;
  state.isSuspended = !state.isSuspended;
  await (state.isSuspended ? suspend : restore)(
    systemContext(stage.services, "command"),
    { id: state.accountId },
    "command",
  );
  shutsCopyOut(stage);
}

/** Histories of an owner, and of a stranger who `holds` one row of the threat model. */
export function histories(holds) {
  const strangers = fc.oneof(...strangersMoves(holds));
  const moves = fc.oneof(
    { weight: 9, arbitrary: fc.oneof(...ownersMoves(strangers)) },
    { weight: 7, arbitrary: strangers },
    { weight: 2, arbitrary: move("time", passes, oneOf(310, 4000, 3 * 86_400)) },
    { weight: 2, arbitrary: move("trouble", befalls, oneOf("lost answer", "failed commit"), fc.nat(3)) },
    { weight: 1, arbitrary: move("admin", suspendsOrRestores) },
  );
  const commands = moves.map(({ play, toString }) => ({
    check: () => true,
    async run(_model, stage) {
      await play(stage);
      await nobodyGetsFurther(stage);
      await ownerGetsBackIn(stage);
    },
    toString,
  }));
  return fc.commands([commands], { maxCommands: 10, size: "max" });
}
