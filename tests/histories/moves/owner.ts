// See ../search.ts for what a move is.
import assert from "node:assert/strict";
import { GET as download } from "../../../app/account/data/download/route.ts";
import { deleteAccountAction } from "../../../app/account/delete/actions.ts";
import { changeEmailAction, confirmEmailAction } from "../../../app/account/email/actions.ts";
import { removeAction } from "../../../app/account/security/actions.ts";
import { changePasswordAction } from "../../../app/account/security/password/actions.ts";
import { unlinkAction } from "../../../app/account/sso/actions.ts";
import { ADDRESSES } from "../../support/accounts.ts";
import { ISSUER, newBrowser } from "../cast.ts";
import * as errands from "../errands.ts";
import { chosePassword, mayFinishRecovery, runningRecovery } from "../model/account.ts";
import { askedToMove } from "../model/addresses.ts";
import { doneIn, isOrGetsIn, signsIn, signsInByPasskey, stepsUpFor, verifies } from "../sign-in.ts";
import { interferes } from "./stranger.ts";

/** For a move that the owner makes once signed in. */
const onceIn = (play) => async (stage, pick) =>
  (await isOrGetsIn(stage, stage.state.owner)) && play(stage, stage.state.owner, pick);

/** Sends a form that needs a verification of its own, while the stranger tries to get something out of that. */
async function sendsGraveForm(stage, pick, action, form, fields) {
  const answer = await stepsUpFor(stage, stage.state.owner, action, form, fields, () =>
    interferes(stage, pick),
  );
  const { before, after } = stage.state.request;
  const hasActed = doneIn(answer) || after?.identities !== before.identities;
  assert(!(answer?.neededNoStepUp && hasActed), `The form "${form}" needed no verification of its own`);
  return answer;
}

async function changesPassword(stage, owner, pick) {
  const password = errands.newPassword(stage);
  const answer = await sendsGraveForm(stage, pick, changePasswordAction, "password", { password });
  if (doneIn(answer) !== "password-changed") return false;
  owner.password = password;
  chosePassword(stage.state.model, stage.state.request.browser, password, "change");
  return true;
}

async function changesAddress(stage, { mailboxes, browser }, pick) {
  const email = `moved-${mailboxes.length}@example.com`;
  if (!doneIn(await sendsGraveForm(stage, pick, changeEmailAction, "email", { email }))) return false;
  const { model, request, now } = stage.state;
  askedToMove(model, request.browser, now);
  mailboxes.push(email);
  await stage.submit(browser, confirmEmailAction, { token: stage.linkTo([email], "/confirm") });
  assert.equal(model.email, email, "The address that the owner confirmed");
  return true;
}

async function removesOldestFactor(stage, owner, pick) {
  const [oldest, ...left] = stage.state.facts.factors.filter(
    ({ type, status }) => type !== "RECOVERY_CODE" && status !== "pending",
  );
  if (!oldest) return false;
  const fields = { id: oldest.id, cost: left.length > 0 ? "lastStrong" : "last" };
  const done = doneIn(await sendsGraveForm(stage, pick, removeAction, "remove", fields));
  if (done === "removed-last") owner.codes = [];
  return Boolean(done);
}

async function unlinksIdentity(stage, _owner, pick) {
  await sendsGraveForm(stage, pick, unlinkAction, "unlink", { issuer: ISSUER });
  return stage.state.facts.identities === 0;
}

async function downloadsData(stage, owner, pick) {
  const isDownloaded = async () => (await stage.get(owner.browser, download)) instanceof Response;
  const { stepUp } = await stage.get(owner.browser, download);
  if (!stepUp) return assert(!(await isDownloaded()), "A download needed no verification");
  await interferes(stage, pick);
  const sites = stage.state.facts.sites;
  if ((await verifies(stage, owner, stepUp)) !== "in") return false;
  assert.deepEqual(stage.state.facts.sites, sites, "A step-up signed the owner out of other sites");
  assert(await isDownloaded(), "The verification did not authorise the download");
  assert(!(await isDownloaded()), "One verification authorised two downloads");
  return true;
}

const deletesAccount = (stage, _owner, pick) =>
  stage.onCopy(async () => {
    const answer = await sendsGraveForm(stage, pick, deleteAccountAction, "delete", { understood: "on" });
    const saysDone = answer?.to?.pathname === "/account/delete/done";
    assert.equal(saysDone, !stage.state.facts, "The page is wrong about the deletion");
    assert(
      !saysDone || !(await stage.isIn(stage.state.stranger.browser)),
      "The stranger outlived the account",
    );
    return saysDone;
  });

const addsApp = (replacing) =>
  onceIn(async (stage, owner, pick) => {
    return (await errands.addsApp(stage, owner, { seconds: pick(0, 310), replacing })) === "in";
  });

function loses(...things) {
  return ({ state: { owner } }) => {
    if (things.includes("apps")) Object.assign(owner, { apps: {}, hasKey: false });
    if (things.includes("codes")) owner.codes = [];
    return true;
  };
}

const isRecovering = ({ model, now }) => runningRecovery(model, now) !== null;
const hasMoved = ({ model }) => model.addressChanges.length > 0;
const eitherBrowser = ({ state: { owner } }, pick) => pick(owner.browser, owner.library);

export const OWNER_MOVES = {
  "owner signs in": { play: async (stage) => (await signsIn(stage, stage.state.owner)) === "in" },
  "owner signs in by passkey": {
    when: ({ owner }) => owner.hasKey,
    play: async (stage) => (await signsInByPasskey(stage, stage.state.owner)) === "in",
  },
  "owner resets the password": {
    play: (stage) => errands.resetsPassword(stage, Object.assign(stage.state.owner, { hasReset: true })),
  },
  "owner changes the password": { play: onceIn(changesPassword) },
  "owner changes the address": { play: onceIn(changesAddress) },
  "owner undoes a change of address": {
    when: hasMoved,
    play: (stage, pick) => errands.undoesAddressChange(stage, stage.state.owner, eitherBrowser(stage, pick)),
  },
  "owner adds an app": { play: addsApp(false) },
  "owner replaces what was lost": { play: addsApp(true) },
  "owner removes a factor": { play: onceIn(removesOldestFactor) },
  "owner unlinks single sign-on": {
    when: ({ facts }) => facts.identities > 0,
    play: onceIn(unlinksIdentity),
  },
  "owner downloads their data": { play: onceIn(downloadsData) },
  "owner deletes the account": { play: onceIn(deletesAccount) },
  "owner ends all other sessions": { play: onceIn(errands.endsOtherSessions) },
  "owner enters a site": { play: onceIn(errands.entersSite) },
  "owner starts a recovery": {
    when: (state) => !isRecovering(state),
    play: (stage) => errands.startsRecovery(stage, stage.state.owner, stage.state.owner.library),
  },
  "owner finishes the recovery": {
    when: ({ model, owner, now }) =>
      mayFinishRecovery(model, { device: owner.library.jar.get("device") }, now),
    async play(stage) {
      const { owner } = stage.state;
      if ((await errands.finishesRecovery(stage, owner, owner.library)) !== "in") return false;
      return (owner.library = newBrowser("owner"));
    },
  },
  "owner cancels the recovery": {
    when: isRecovering,
    play: (stage, pick) => errands.cancelsRecovery(stage, stage.state.owner, eitherBrowser(stage, pick)),
  },
  "owner loses the phone": { play: loses("apps") },
  "owner loses the backup codes": { play: loses("codes") },
  "owner loses everything": { play: loses("apps", "codes") },
  "owner takes a new browser": {
    play: ({ state: { owner } }) => (owner.browser = newBrowser("owner", owner.browser.ip)),
  },
  "owner travels": {
    play: ({ state: { owner } }, pick) => (owner.browser.ip = pick(ADDRESSES.sydney, ADDRESSES.hanoi)),
  },
};
