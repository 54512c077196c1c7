import { writeChanges } from "#lib/accounts/commit";
import { lockAdmins } from "#lib/accounts/last-admin";
import { lockProfile } from "#lib/accounts/profile";
import { publishEvents, stampEvent } from "#lib/audit/events";
import { queueJobs } from "#lib/jobs/queue";
import type { Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Actor } from "#lib/model/event";
import type { Queryable } from "#lib/platform/database/client";
import { passwordThrottles } from "#lib/throttle/password";
import { erase } from "./erase.ts";
import { farewellJob } from "./farewell.ts";

/** `by` goes on the tombstone: an admin's account id, an API key's id, or a fixed word. */
interface Deletion<Obstacle> extends Actor {
  /** The admin in whose own history the deletion is recorded too. */
  witness?: string;
  /** Asked under the account's lock. */
  obstacle?(tx: Queryable, profile: Profile): Promise<Obstacle | null>;
  /** Sends no farewell, because the e-mail address is not a real mailbox. */
  untold?: boolean;
}

/** The one way that an account ends. One that is gone already counts as deleted. */
export async function deleteAccount<Obstacle extends string>(
  ctx: Context,
  accountId: string,
  { by, keyName, witness, obstacle, untold }: Deletion<Obstacle>,
): Promise<Obstacle | "deleted"> {
  const result = await ctx.db.$transaction(async (tx) => {
    await lockAdmins(tx);
    const profile = await lockProfile(tx, accountId);
    if (!profile) return "deleted";
    const inTheWay = await obstacle?.(tx, profile);
    if (inTheWay) return inTheWay;
    const emails = await erase(ctx, tx, profile, by);
    const { locale } = profile.account;
    if (!untold)
      await queueJobs(
        ctx,
        tx,
        emails.map((email) => farewellJob(ctx, { email, locale })),
      );
    const admin = witness && (await lockProfile(tx, witness));
    const events = [{ outcome: "ACCOUNT_DELETED", details: { account: accountId } } as const];
    if (admin) await writeChanges(ctx, tx, admin.account, { events });
    return { account: profile.account, emails };
  });
  if (typeof result === "string") return result;

  publishEvents(ctx, [stampEvent(ctx, accountId, { outcome: "ACCOUNT_DELETED", details: { by, keyName } })]);
  for (const email of result.emails) {
    const account = { ...result.account, email };
    // After the commit, since a wrong password locks its throttle first and the account second.
    const keys = passwordThrottles(ctx, account).map(({ key }) => key);
    await ctx.db.throttle.deleteMany({ where: { key: { in: keys } } });
  }
  return "deleted";
}
