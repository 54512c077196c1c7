import type { Services } from "#lib/model/context";
import { secondsUntil } from "#lib/platform/time";
import { inTurn } from "#lib/platform/turns";
import { countFailure, refundFailure, secondsToWait, type Reservation, type Throttle } from "./back-off.ts";
import { spend, type Budget } from "./budget.ts";

interface Limits {
  /** In order: the account's own throttle, then the throttle of the IP address, which others may share. */
  throttles: Throttle[];
  budgets: Budget[];
}

const FAILURES = `-- prepare: failures
  SELECT key, failures, "blockedUntil" FROM throttles WHERE key = ANY ($1::text[])`;

type Count = { key: string; failures: number; blockedUntil: Date };
type Judged = { isRight: boolean } | { retryAfterSeconds: number };

/**
 * Counts a guess as a failure before judging it, and takes that back unless the guess proves wrong. So no more
 * guesses are judged than the throttles allow, however many arrive at once and on however many instances. A
 * refused guess gets the same answer whether it was right or wrong.
 */
export async function judgeGuess(
  services: Services,
  limits: Limits,
  isRight: () => Promise<boolean>,
): Promise<Judged> {
  const { db, hashQueue } = services;
  const keys = [...limits.throttles, ...limits.budgets].map(({ key }) => key);
  const rows = await db.$queryRawUnsafe<Count[]>(FAILURES, keys);
  const rowOf = ({ key }: Throttle) => rows.find((row) => row.key === key);
  const waitOf = (limit: Throttle) => secondsUntil(rowOf(limit)?.blockedUntil.getTime() ?? 0, services.now());

  // A guess that will be refused writes nothing. Otherwise a blocked client could fill the table, with a row
  // for each e-mail address that it invents.
  const usedUp = limits.budgets.find((budget) => waitOf(budget) > 0);
  async function judge(): Promise<Judged> {
    // Read the wait again. Another guess may have started it when it was counted, and then proved right and ended it.
    const wasWaiting = limits.throttles.some((throttle) => waitOf(throttle) > 0);
    const retryAfterSeconds = wasWaiting ? await secondsToWait(services, limits.throttles) : 0;
    if (retryAfterSeconds > 0) return { retryAfterSeconds };
    if (!usedUp) return reserveAndJudge(services, limits, isRight);
    services.metrics.caps.inc({ cap: usedUp.cap });
    return { retryAfterSeconds: Math.max(1, waitOf(usedUp)) };
  }

  // Near a limit, guesses are judged one at a time. Otherwise a right guess could be refused because another
  // right guess is still counted as a failure.
  const isNear = (throttle: Throttle) => (rowOf(throttle)?.failures ?? 0) + hashQueue.turns >= throttle.limit;
  const singly = ([first, ...rest]: Throttle[]): Promise<Judged> =>
    first ? inTurn(first.key, () => singly(rest)) : judge();
  return singly(limits.throttles.filter(isNear));
}

async function reserveAndJudge(
  services: Services,
  { throttles, budgets }: Limits,
  isRight: () => Promise<boolean>,
): Promise<Judged> {
  let toRefund: Reservation[] = [];
  try {
    for (const throttle of throttles) {
      const reservation = await countFailure(services, throttle);
      if (!reservation) return { retryAfterSeconds: Math.max(1, await secondsToWait(services, throttles)) };
      toRefund.push(reservation);
    }
    const retryAfterSeconds = await spend(services, budgets);
    if (retryAfterSeconds > 0) return { retryAfterSeconds };
    if (await isRight()) return { isRight: true };
    toRefund = [];
    return { isRight: false };
  } finally {
    await Promise.all(toRefund.map((reservation) => refundFailure(services, reservation)));
  }
}
