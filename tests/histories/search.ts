/*
 * A history is a cast (cast.ts), a beginning (beginnings.ts) and a few random moves. The model (model/) judges every
 * request, and the promises (promises.ts) are checked after every move.
 *
 * To add a move, add a row to one of the tables in moves/:
 *   "who does what": { when: (state) => whether it makes sense now, play: (stage, pick) => whether it took effect }
 * `urgent: true` makes it likelier while it is possible. `pick(a, b, …)` chooses one.
 * Send every request through `stage.submit`, `stage.get` or `stage.act`.
 */
import { createHash } from "node:crypto";
import { BEGINNINGS } from "./beginnings.ts";
import { accountsSafeFrom, castHistory } from "./cast.ts";
import { isGivenAway } from "./model/account.ts";
import { CODE_MOVES } from "./moves/code.ts";
import { OWNER_MOVES } from "./moves/owner.ts";
import { NOBODYS_MOVES, STAFF_MOVES } from "./moves/staff.ts";
import { STRANGER_MOVES } from "./moves/stranger.ts";
import { SUPPORT_MOVES } from "./moves/support.ts";
import { checkPromises } from "./promises.ts";

const MOVES = {
  ...OWNER_MOVES,
  ...STRANGER_MOVES,
  ...CODE_MOVES,
  ...STAFF_MOVES,
  ...SUPPORT_MOVES,
  ...NOBODYS_MOVES,
};

export const newTally = () =>
  Object.fromEntries(Object.keys(MOVES).map((name) => [name, { played: 0, tookEffect: 0 }]));

function pickerFor(seed) {
  let draws = 0;
  const draw = () => createHash("sha256").update(`${seed}:${draws++}`).digest().readUInt32BE();
  return (...choices) => choices[draw() % choices.length];
}

/** Picks among the choices that `counts` has seen least, so that a short search is spread evenly. */
function leastSeen(pick, counts, choices) {
  const least = Math.min(...choices.map((choice) => counts[choice] ?? 0));
  const chosen = pick(...choices.filter((choice) => (counts[choice] ?? 0) === least));
  counts[chosen] = least + 1;
  return chosen;
}

/**
 * Plays `count` histories against one stranger, or else one from each beginning, and throws at the first finding.
 * Moves that are `wanted` are played whenever they are possible. The same seed plays the same moves.
 */
export async function search(stage, holds, { seed, count, length, tally, wanted, beforeEach, shouldStop }) {
  const pick = pickerFor(seed);
  const empty = await stage.save();
  const casts = {};
  const seen = { beginnings: {}, accounts: {}, moves: {} };
  const beginnings = Object.keys(BEGINNINGS).filter(
    (name) => !BEGINNINGS[name].when || BEGINNINGS[name].when(holds),
  );

  async function play(name, told) {
    told.push(name);
    const tookEffect = await MOVES[name].play(stage, pick);
    tally[name].played++;
    if (tookEffect) tally[name].tookEffect++;
    else told.push(`${told.pop()} (no effect)`);
    // The move may have ended by only moving the clock, which the model has to see too.
    await stage.act({ who: "nobody", jar: new Map() }, () => {});
    stage.state.stranger.sessionId = (await stage.identify(stage.state.stranger.browser)).sessionId;
  }

  async function playHistory(account, beginning, told) {
    await stage.restore(casts[account] ?? empty);
    if (!casts[account]) {
      await castHistory(stage, account, holds);
      casts[account] = await stage.save();
    }
    const { opening, next } = BEGINNINGS[beginning];
    const isPossible = (name) => !MOVES[name].when || MOVES[name].when(stage.state);
    const isOver = () => isGivenAway(stage.state.model, stage.state.stranger);
    for (const name of opening) {
      if (!isPossible(name) || isOver()) continue;
      await play(name, told);
    }
    await checkPromises(stage);
    for (let step = 0; step < length && !isOver(); step++) {
      const possible = Object.keys(MOVES).filter(isPossible);
      const urgent = possible.filter((name) => MOVES[name].urgent);
      const guided = step === 0 ? possible.filter((name) => next.test(name)) : [];
      const choices = [possible.filter(wanted), pick(urgent, []), guided, possible].find(
        (each) => each.length > 0,
      );
      await play(leastSeen(pick, seen.moves, choices), told);
      await checkPromises(stage);
    }
  }

  for (let run = 1; run <= (count ?? beginnings.length) && !shouldStop(); run++) {
    await beforeEach(run);
    const beginning = leastSeen(pick, seen.beginnings, beginnings);
    const { accounts = /./ } = BEGINNINGS[beginning];
    const account = leastSeen(
      pick,
      seen.accounts,
      accountsSafeFrom(holds).filter((name) => accounts.test(name)),
    );
    const told = [];
    await playHistory(account, beginning, told).catch((error) => {
      error.message += `\nHistory ${run}, with ${account}, where ${beginning}:\n  ${told.join("\n  ")}`;
      throw error;
    });
  }
}
