import type { Context } from "#lib/model/context";
import type { Wait } from "#lib/model/outcomes";
import { throttledNetwork } from "#lib/platform/ip";

export type Hasher = Pick<Context, "hashQueue" | "metrics" | "visitor">;

/** The wait is about as long as a full queue takes to empty. */
const BUSY: Wait = { outcome: "THROTTLED", retryAfterSeconds: 3, busy: true };

/**
 * A refusal by a cap. It is thrown, so that the rest of the request is not done. `route` and `formAction` answer with
 * its wait.
 */
export class TurnedAway extends Error {
  readonly wait: Wait;
  constructor(wait: Wait) {
    super("A cap has been reached");
    this.wait = wait;
  }
}

const clientOf = ({ visitor }: Hasher) => throttledNetwork(visitor.ip);

function admitted<T>({ metrics }: Hasher, done: { value: T } | null): T {
  if (done) return done.value;
  metrics.caps.inc({ cap: "HASH_QUEUE_PER_CORE" });
  throw new TurnedAway(BUSY);
}

/** Runs a slow hash of any kind in the visitor's turn. `work` must not queue another. */
export async function queueHash<T>(ctx: Hasher, work: () => Promise<T>): Promise<T> {
  return admitted(ctx, await ctx.hashQueue.run(clientOf(ctx), work));
}

/**
 * Holds a turn in the hash queue while `work` runs. Hashes made with the context that `work` is given are never
 * refused.
 */
export async function holdHashTurn<T>(ctx: Context, work: (ctx: Context) => Promise<T>): Promise<T> {
  return admitted(ctx, await ctx.hashQueue.hold(clientOf(ctx), (hashQueue) => work({ ...ctx, hashQueue })));
}
