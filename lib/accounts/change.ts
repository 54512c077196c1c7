import type { Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import type { JobDraft } from "#lib/model/job";
import { noticeJob, type Notice } from "#lib/model/notice";
import type { Queryable } from "#lib/platform/database/client";
import { writeChanges, type AccountPatch, type Changes } from "./commit.ts";
import { lockProfile } from "./profile.ts";

export interface AccountChange extends Profile {
  tx: Queryable;
  /** Written after the work returns, in the same transaction. */
  changes: Changes;
  update(fields: AccountPatch): void;
  audit(event: AuditDraft): void;
  queue(...jobs: JobDraft[]): void;
  notify(notice: Notice): void;
  /** For what must not happen unless the change is committed, such as sending a cookie. */
  afterCommit(task: () => Promise<void>): void;
}

type Work<T> = (change: AccountChange) => Promise<T> | T;

/**
 * Changes an account under its row lock, for everything that is not on the verification path.
 * `work` must make no network call and no slow hash. `prepare` runs first in the same transaction.
 */
export function changeAccount<T>(
  ctx: Context,
  accountId: string,
  work: Work<T>,
  prepare?: (tx: Queryable) => Promise<unknown>,
): Promise<T> {
  const lock = async (tx: Queryable) => {
    await prepare?.(tx);
    return lockProfile(tx, accountId);
  };
  return changeHeldAccount(ctx, lock, work);
}

/** Like `changeAccount`, for a caller that takes the lock itself. `hold` must lock the account's row, or insert it. */
export async function changeHeldAccount<T>(
  ctx: Context,
  hold: (tx: Queryable) => Promise<Profile | null>,
  work: Work<T>,
): Promise<T> {
  const tasks: (() => Promise<void>)[] = [];
  const { value, publish } = await ctx.db.$transaction(async (tx) => {
    const profile = await hold(tx);
    if (!profile) throw new Error("The account to change does not exist");

    const changes: Changes = {};
    const queue = (...jobs: JobDraft[]) => void (changes.jobs ??= []).push(...jobs);
    const value = await work({
      ...profile,
      tx,
      changes,
      update: (fields) => void (changes.account = { ...changes.account, ...fields }),
      audit: (event) => void (changes.events ??= []).push(event),
      queue,
      notify: (notice) => queue(noticeJob(ctx, notice)),
      afterCommit: (task) => void tasks.push(task),
    });
    const publish = await writeChanges(ctx, tx, profile.account, changes);
    if (!publish) throw new Error("The account changed under its lock");
    return { value, publish };
  });
  publish();
  for (const task of tasks) await task();
  return value;
}
