// What staff do to the account, and what nobody does: time passes, and requests go wrong. See ../search.ts.
import { changeRole, endSessions, resetMfa } from "#lib/admin/manage";
import { stopRecovery } from "#lib/admin/recoveries";
import { restore, suspend } from "#lib/admin/suspend";
import { newBrowser } from "../cast.ts";
import * as rules from "../model/account.ts";
import { applyChange } from "../model/follow.ts";

/** `work` is one of lib/admin's functions. `intent` tells the model which change to expect. */
async function asStaff(stage, work, intent) {
  const { account } = await stage.profile();
  await stage.act(newBrowser("staff"), (ctx) => work(ctx, account, "command"), intent);
  return true;
}

const isRecovering = ({ model, now }) => rules.runningRecovery(model, now) !== null;

export const STAFF_MOVES = {
  "admin suspends": { when: ({ model }) => !model.isSuspended, play: (stage) => asStaff(stage, suspend) },
  "admin restores": {
    when: ({ model }) => model.isSuspended,
    urgent: true,
    play: (stage) => asStaff(stage, restore),
  },
  "admin changes the role": {
    play(stage) {
      const role = stage.state.model.role === "reader" ? "editor" : "reader";
      return asStaff(stage, (ctx, account, by) => changeRole(ctx, account, role, by));
    },
  },
  "admin resets the factors": {
    when: ({ model }) => rules.realFactors(model).length > 0,
    play: (stage) => asStaff(stage, resetMfa, "factors reset"),
  },
  "admin signs the account out": {
    async play(stage) {
      await asStaff(stage, endSessions);
      applyChange(stage.state.model, "signed out by staff", stage.state.request);
      return true;
    },
  },
  "admin cancels the recovery": {
    when: isRecovering,
    async play(stage) {
      await asStaff(stage, stopRecovery);
      rules.stopRecovery(stage.state.model, stage.state.request.browser, stage.state.now);
      return true;
    },
  },
};

const passes = (stage, seconds) => stage.act(newBrowser("nobody"), () => (stage.advance(seconds), true));

const secondsOfWaitLeft = ({ model, now }) => (model.recovery.since + rules.WEEK_MS - now) / 1000;

export const NOBODYS_MOVES = {
  "minutes pass": { play: (stage, pick) => passes(stage, pick(310, 4000)) },
  "days pass": { play: (stage, pick) => passes(stage, pick(4, 7, 8) * 86_400) },
  "the wait is nearly over": {
    when: (state) => isRecovering(state) && secondsOfWaitLeft(state) > 1,
    play: (stage) => passes(stage, secondsOfWaitLeft(stage.state) - 1),
  },
  "the wait ends": {
    when: (state) => isRecovering(state) && secondsOfWaitLeft(state) > 0,
    play: (stage) => passes(stage, secondsOfWaitLeft(stage.state)),
  },
  "trouble is coming": {
    play: ({ state }, pick) =>
      (state.trouble = { kind: pick("lost answer", "failed commit"), formsBefore: pick(0, 1, 2, 3) }),
  },
};
