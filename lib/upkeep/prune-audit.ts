import { changeAccount } from "#lib/accounts/change";
import { anchorAt } from "#lib/audit/chain";
import { checkChain, type ChainedEvent } from "#lib/audit/chain-check";
import type { Context } from "#lib/model/context";
import { pagesById } from "#lib/platform/database/pages";
import { DAY } from "#lib/platform/time";

const ACCOUNTS_AT_ONCE = 1000;
const EVENTS_AT_ONCE = 500;

const OLDEST_EVENTS = `
  SELECT id, (SELECT timestamp FROM audit_events WHERE "userId" = a.id ORDER BY sequence LIMIT 1) AS oldest
  FROM accounts a WHERE id > $1::uuid ORDER BY id LIMIT ${ACCOUNTS_AT_ONCE}`;

/** Removes events past AUDIT_RETENTION_DAYS from the start of each chain, and says how many. */
export async function pruneAudit(ctx: Context): Promise<number> {
  const cutoff = new Date(ctx.now() - ctx.config.AUDIT_RETENTION_DAYS * DAY);
  let pruned = 0;
  const readPage = (after: string) =>
    ctx.db.$queryRawUnsafe<{ id: string; oldest: Date | null }[]>(OLDEST_EVENTS, after);
  for await (const accounts of pagesById(ACCOUNTS_AT_ONCE, readPage)) {
    for (const { id } of accounts.filter(({ oldest }) => oldest && oldest < cutoff)) {
      for (let count = EVENTS_AT_ONCE; count === EVENTS_AT_ONCE; pruned += count) {
        count = await pruneOldest(ctx, id, cutoff);
      }
    }
  }
  return pruned;
}

/**
 * Only events whose hashes are right are pruned. Otherwise someone could backdate an event in SQL, and pruning would
 * remove it without a trace.
 */
function pruneOldest(ctx: Context, userId: string, cutoff: Date): Promise<number> {
  return changeAccount(ctx, userId, async ({ tx, account, update }) => {
    const oldest = await tx.auditEvent.findMany({
      where: { userId },
      orderBy: { sequence: "asc" },
      take: EVENTS_AT_ONCE,
    });
    const chain = checkChain(ctx.keys, account);
    let last: ChainedEvent | undefined;
    for (const event of oldest as ChainedEvent[]) {
      if (event.timestamp >= cutoff) break;
      if (!chain.add(event)) {
        ctx.log.error({ userId, sequence: event.sequence }, "an audit chain is broken, and is kept as it is");
        break;
      }
      last = event;
    }
    if (!last) return 0;
    update({ auditAnchor: anchorAt(ctx.keys, userId, last.sequence, last.hash) });
    const { count } = await tx.auditEvent.deleteMany({ where: { userId, sequence: { lte: last.sequence } } });
    return count;
  });
}
