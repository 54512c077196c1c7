// After each request, the model looks at what has changed in the account. It checks that whoever sent the request was
// allowed to, that the owner was warned, and that everything which the change should end has ended.
// A new move needs no code here, unless it makes a new kind of change.
import assert from "node:assert/strict";
import {
  isSameBrowser,
  renewedCookie,
  runningRecovery,
  startRecovery,
  stopRecovery,
  WEEK_MS,
} from "./account.ts";
import { addressesToWarn, moved, undid } from "./addresses.ts";

const EVERYTHING = ["sessions", "sites", "trusted", "setUps", "recovery"];
const OTHER_BROWSERS = ["other sessions", "trusted", "setUps", "recovery"];

/** What each change ends, the subject of its warning, and whether a stranger's mailbox or cookie may make it. */
const CHANGES = {
  "password changed": {
    ends: [...OTHER_BROWSERS, "sites", "copies", "known", "links"],
    warns: /password was changed/,
  },
  "password reset": { ends: [...EVERYTHING, "known", "links"], warns: /password was reset/, byMailbox: true },
  "address changed": { ends: ["trusted", "links", "setUps", "recovery"] },
  undo: { ends: [...EVERYTHING, "links"], warns: /was undone/, byMailbox: true },
  "factor added": { ends: ["trusted"], warns: /method was added/ },
  "codes replaced": { ends: ["trusted"], warns: /backup codes were replaced/ },
  "factor removed": { ends: ["trusted", "known"], warns: /method was removed|verification is off/ },
  "lost factor removed": { ends: [...OTHER_BROWSERS, "known"], warns: /method was removed/ },
  "recovery finished": { ends: [...OTHER_BROWSERS, "known", "links"], warns: /was recovered/ },
  "identity unlinked": { ends: OTHER_BROWSERS, warns: /was unlinked/ },
  "end all": { ends: ["other sessions", "sites", "copies", "trusted", "known", "setUps"], byCookie: true },
  "signed out by staff": { ends: EVERYTHING, warns: /signed out everywhere/ },
  "signed out by support": {
    ends: ["sessions", "sites", "trusted", "setUps"],
    warns: /signed out everywhere/,
  },
  "pass issued": { ends: [], warns: /issued a pass/ },
  "factors reset": { ends: [...EVERYTHING, "known"], warns: /verification was reset/ },
  "role changed": { ends: EVERYTHING, warns: /role was changed/ },
  suspended: { ends: EVERYTHING, warns: /was suspended/ },
  restored: { ends: EVERYTHING, warns: /was restored/ },
};

const idsOf = (rows) => rows.map(({ id }) => id);
const heldIn = ({ factors }) => factors.filter(({ status }) => status !== "pending");
const missingFrom = (facts, factors) => factors.filter(({ id }) => !idsOf(heldIn(facts)).includes(id));
const isReal = ({ type }) => type !== "RECOVERY_CODE";

/** The names of the changes that a request made. `intent` tells apart those that look alike in the database. */
function changesIn({ before, after, intent }) {
  if (intent === "undo" && after.email !== before.email) return ["undo"];
  const [added, removed] = [missingFrom(before, heldIn(after)), missingFrom(after, heldIn(before))];
  const removal = ["lost factor removed", "recovery finished", "factors reset"].includes(intent);
  return [
    after.passwordHash !== before.passwordHash && (intent === "password reset" ? intent : "password changed"),
    after.email !== before.email && "address changed",
    added.some(isReal) && "factor added",
    // A factor that is set up again takes the place of a disabled one, with no removal of its own.
    removed.some((factor) => isReal(factor) && (removal || added.length === 0)) &&
      (removal ? intent : "factor removed"),
    added.length === 1 && !added.some(isReal) && removed.length > 0 && "codes replaced",
    after.identities < before.identities && "identity unlinked",
    after.role !== before.role && "role changed",
    after.isSuspended !== before.isSuspended && (after.isSuspended ? "suspended" : "restored"),
  ].filter(Boolean);
}

/** `request` is { browser, holds, intent, before, after, messages, since, now }. */
export function follow(model, request) {
  const { browser, before, after, now } = request;
  if (!after) return assert.equal(browser.who, "owner", "The account was deleted by someone else");
  const names = changesIn(request);
  if (names.includes("undo")) undid(model, browser, after, now);
  for (const name of names) applyChange(model, name, request);
  if (names.includes("address changed")) warnOfMove(moved(model, after.email, now), request);

  Object.assign(model, { role: after.role, isSuspended: after.isSuspended });
  model.revoked.push(...idsOf(missingFrom(after, heldIn(before))));
  const known = model.factors;
  model.factors = Object.fromEntries(
    heldIn(after).map(({ id, type, status }) => [id, { type, status, addedAt: known[id]?.addedAt ?? now }]),
  );
  for (const id in known)
    assert(
      known[id].status !== "suspended" || model.factors[id]?.status !== "active",
      "A suspended factor woke",
    );
  followRecovery(model, request);
  assertStillRevoked(model, after);
}

/** Also for a move to call, if its change shows in nothing but what it ends. */
export function applyChange(model, name, request) {
  const { ends, warns, byMailbox, byCookie } = CHANGES[name];
  const { browser, holds, before, after, now } = request;
  if (browser.who === "stranger") {
    const hasMailbox = holds.mailboxes.includes(after.email);
    // Whether the stranger may have a session at all is checked after every move.
    const hasCookie = !model.stolen?.isStale;
    const hasRecovered = request.intent === "recovery finished";
    assert(
      (byMailbox && hasMailbox) || (byCookie && hasCookie) || hasRecovered,
      `The stranger's doing: ${name}`,
    );
  }
  if (warns) assertWarned(request, addressesToWarn(model, now), warns);

  const others = before.sessions.filter(({ id }) => id !== browser.sessionId);
  const ended = {
    sessions: before.sessions,
    "other sessions": [...others, ...before.sites.filter(({ sessionId }) => sessionId !== browser.sessionId)],
    setUps: before.factors.filter(
      ({ id, status }) => status === "pending" && !idsOf(heldIn(after)).includes(id),
    ),
    ...{ sites: before.sites, trusted: before.trusted, links: before.links },
  };
  model.revoked.push(...ends.flatMap((what) => idsOf(ended[what] ?? [])));
  if (ends.includes("copies")) renewedCookie(model, browser);
  if (ends.includes("known"))
    model.knownDevices = model.knownDevices.filter((each) => isSameBrowser(each, browser));
  if (ends.includes("links") && name !== "address changed") model.addressRequest = null;
  if (ends.includes("recovery")) stopRecovery(model, browser, now);
  assertStillRevoked(model, after, name);
}

function warnOfMove({ from, to, status }, request) {
  assertWarned(request, [to], /now your address/);
  const letter = assertWarned(request, [from], /address .* was changed/);
  assert.equal(
    letter.text.includes("/undo?token="),
    status === "undoable",
    `The undo link of a change that is ${status}`,
  );
}

function followRecovery(model, request) {
  const { browser, holds, before, after, since, now } = request;
  const hasStarted = after.waitingRecovery !== null && after.waitingRecovery !== before.waitingRecovery;
  if (hasStarted) startRecovery(model, browser, holds, now);
  const recovery = runningRecovery(model, now);
  const halfWay = recovery && recovery.since + WEEK_MS / 2;
  if (!hasStarted && !(recovery && since < halfWay && halfWay <= now)) return;

  const hasNumber = Object.values(model.factors).some(({ type }) => type === "SMS");
  const channels = [...addressesToWarn(model, now), ...(hasNumber ? ["the phone"] : [])];
  for (const channel of channels) {
    const { text } = assertWarned(request, [channel], /is being recovered/);
    assert(text.includes("/recover/cancel?token="), "The warning of a recovery has no link to cancel it");
  }
}

function assertWarned({ messages }, recipients, subject) {
  const found = recipients.map((to) => messages.find((each) => each.to === to && subject.test(each.subject)));
  const missed = recipients.filter((_to, index) => !found[index]);
  assert.deepEqual(missed, [], `No warning with the subject ${subject} reached ${missed}`);
  return found[0];
}

function assertStillRevoked(model, facts, cause = "an earlier change") {
  for (const kind of ["sessions", "sites", "trusted", "links", "factors"]) {
    const alive = facts[kind].filter(({ id }) => model.revoked.includes(id));
    assert.deepEqual(alive, [], `Revoked ${kind} outlived ${cause}`);
  }
}
