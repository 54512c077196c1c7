import { changeAccount } from "#lib/accounts/change";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { isRecoveryOn, startedRecovery, type StartedRecovery } from "#lib/model/recovery";
import { noteRecoveryStopped } from "#lib/session/stop-recovery";
import { hasStartedRecovery } from "./search-ranges.ts";

const MOST_LISTED = 50;

type Row = Pick<Account, "id" | "email"> & { recovery: StartedRecovery };

/** The recoveries whose wait is running or over, the soonest first. */
export async function recoveriesUnderWay({ db, config, now }: Context): Promise<Row[]> {
  if (!isRecoveryOn(config)) return [];
  return db.$queryRaw<Row[]>`
    SELECT id, email, recovery FROM accounts WHERE ${hasStartedRecovery(now())}
    ORDER BY recovery ->> 'readyAt' LIMIT ${MOST_LISTED}`;
}

/** The password that began the recovery cannot begin another. False if no recovery was under way. */
export function stopRecovery(ctx: Context, target: Account, by: string): Promise<boolean> {
  return changeAccount(ctx, target.id, (change) => {
    if (!startedRecovery(ctx, change.account)) return false;
    noteRecoveryStopped(ctx, change, { by });
    return true;
  });
}
