import { writeChanges } from "#lib/accounts/commit";
import { lockAdmins } from "#lib/accounts/last-admin";
import { lockProfile } from "#lib/accounts/profile";
import { publishEvents, stampEvent } from "#lib/audit/events";
import { queueJobs } from "#lib/jobs/queue";
import type { Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Actor } from "#lib/model/event";
import type { Queryable } from "#lib/platform/database/client";
import { isUuid } from "#lib/platform/uuid";
import { passwordThrottles } from "#lib/throttle/password";
import { erase } from "./erase.ts";
import { farewellJob } from "./farewell.ts";

/** `by` goes on the tombstone: an admin's account id, an API key's id, or a fixed word. */
interface Deletion<Obstacle> extends Actor {
  /** Gives a reason to refuse the deletion, or null. It runs while the account is locked. */
  obstacle?(tx: Queryable, profile: Profile): Promise<Obstacle | null>;
  /** Sends no last mail: the mailbox is not real, or it has had too much mail from us. */
  withoutFarewell?: boolean;
}

/** Every deletion of an account goes through here. An account that is already gone counts as deleted. */
export async function deleteAccount<Obstacle extends string>(
  ctx: Context,
  accountId: string,
  { by, keyName, obstacle, withoutFarewell }: Deletion<Obstacle>,
): Promise<Obstacle | "deleted"> {
  const result = await ctx.db.$transaction(async (tx) => {
    await lockAdmins(tx);
    const profile = await lockProfile(tx, accountId);
    if (!profile) return "deleted";
    const inTheWay = await obstacle?.(tx, profile);
    if (inTheWay) return inTheWay;
    const emails = await erase(ctx, tx, profile, by);
    const { locale } = profile.account;
    const farewells = withoutFarewell ? [] : emails.map((email) => farewellJob(ctx, { email, locale }));
    await queueJobs(ctx, tx, farewells);
    // The account's own history is gone, so a deletion by an admin is recorded in that admin's history.
    const admin = isUuid(by) && (await lockProfile(tx, by));
    const events = [{ outcome: "ACCOUNT_DELETED", details: { account: accountId } } as const];
    if (admin) await writeChanges(ctx, tx, admin.account, { events });
    return { account: profile.account, emails };
  });
  if (typeof result === "string") return result;

  publishEvents(ctx, [stampEvent(ctx, accountId, { outcome: "ACCOUNT_DELETED", details: { by, keyName } })]);
  for (const email of result.emails) {
    const account = { ...result.account, email };
    // This comes after the commit, to avoid a deadlock: a wrong password locks its throttle first and the account
    // second.
    const keys = passwordThrottles(ctx, account).map(({ key }) => key);
    await ctx.db.throttle.deleteMany({ where: { key: { in: keys } } });
  }
  return "deleted";
}
