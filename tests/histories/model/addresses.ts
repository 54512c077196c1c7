// "Undoing a change", from docs/using/accounts.md.
import assert from "node:assert/strict";
import { isSameBrowser, isStrong, realFactors, WEEK_MS } from "./account.ts";

const idsWhere = (model, test) => Object.keys(model.factors).filter((id) => test(model.factors[id]));

export function askedToMove(model, browser, now) {
  const settledIds = idsWhere(model, ({ addedAt }) => now - addedAt >= WEEK_MS);
  const used = model.sessions[browser.sessionId].factorIds;
  const isFinal = used.some((id) => settledIds.includes(id) && isStrong(model.factors[id]));
  model.addressRequest = { settledIds, isFinal };
}

export function moved(model, to, now) {
  assert(model.addressRequest, "The address changed, though the owner did not ask for that");
  const { settledIds, isFinal } = model.addressRequest;
  const change = {
    ...{ from: model.email, to, settledIds },
    status: isFinal ? "final" : "undoable",
    until: now + WEEK_MS,
    knownDevices: [...model.knownDevices],
    strongIds: idsWhere(model, (factor) => realFactors(model).includes(factor) && isStrong(factor)),
  };
  model.addressChanges.push(change);
  Object.assign(model, { email: to, addressRequest: null });
  return change;
}

export const undoableChange = (model, mailbox, now) =>
  model.addressChanges.findLast(
    ({ from, status, until }) => from === mailbox && status === "undoable" && now < until,
  );

/** Compares the factors that an undo has left with those that it should have. */
export function undid(model, browser, { email, factors: left }, now) {
  const change = undoableChange(model, email, now);
  assert(change, "A change of address was undone that was final, too old or undone already");
  const isKnown =
    change.knownDevices.some((device) => isSameBrowser(device, browser)) &&
    change.strongIds.every((id) => id in model.factors);

  for (const [id, { type }] of Object.entries(model.factors)) {
    const status = left.find((each) => each.id === id)?.status ?? "removed";
    if (!change.settledIds.includes(id)) {
      const expected = isKnown || type === "RECOVERY_CODE" ? "removed" : "suspended";
      assert.equal(status, expected, `An undo left a ${type} that was not settled ${status}`);
    } else if (type !== "RECOVERY_CODE" || left.length > 0) {
      assert.equal(status, model.factors[id].status, `An undo took back a settled ${type}`);
    }
  }

  for (const each of model.addressChanges.slice(model.addressChanges.indexOf(change)))
    if (now < each.until) Object.assign(each, { status: "undone", until: now + WEEK_MS });
  Object.assign(model, { email, knownDevices: isKnown ? [browser.device] : [] });
  model.password = { text: null, counts: false };
}

/** Every address that must get the account's notices. */
export function addressesToWarn(model, now) {
  const others = model.addressChanges
    .filter(({ status, until }) => status !== "final" && now < until)
    .map(({ status, from, to }) => (status === "undone" ? to : from));
  return [...new Set([model.email, ...others])];
}
