import { commit, type Changes } from "#lib/accounts/commit";
import type { Context } from "#lib/model/context";
import { inTurn } from "#lib/platform/turns";
import { readSessionCookie } from "#lib/session/cookies";
import { toRow } from "#lib/session/earlier-releases";
import { snapshotByCookie, snapshotById, type Snapshot } from "#lib/session/load";

export interface Decision<Result> {
  result: Result;
  changes?: Changes;
  /** Runs once the changes are committed: cookies, counters. */
  afterwards?: () => Promise<void> | void;
}

const MAX_ROUNDS = 25;

/**
 * Reads the session, calls `judge`, and commits its changes only if the account has not changed meanwhile.
 * If it has, the result is thrown away unseen and `judge` runs again. So one account's answers are judged as
 * if they came one at a time, on any number of instances, and no lock is held during a slow hash.
 */
export async function decide<Result>(
  ctx: Context,
  judge: (snapshot: Snapshot | null) => Promise<Decision<Result>> | Decision<Result>,
  /** For acting on a session other than the visitor's own. */
  sessionId?: string,
): Promise<Result> {
  const cookie = sessionId ? null : await readSessionCookie(ctx);
  const load = () => (sessionId ? snapshotById(ctx, sessionId) : snapshotByCookie(ctx, cookie));
  const first = await load();
  if (!first) return (await judge(null)).result;

  return inTurn(first.account.id, async (waited) => {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const snapshot = round === 0 && !waited ? first : await load();
      const { result, changes, afterwards } = await judge(snapshot);
      const written = changes && { ...changes, session: changes.session && toRow(ctx, changes.session) };
      if (snapshot && written && !(await commit(ctx, snapshot.account, written))) continue;
      await afterwards?.();
      return result;
    }
    throw new Error("The account kept changing");
  });
}
