import type { Account } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import { isLoopback } from "#lib/platform/ip";
import { ipThrottle, type Throttle } from "./back-off.ts";
import { ipBudget, budget, spend } from "./budget.ts";
import { TurnedAway } from "./hashing.ts";

/** The name of the browser that chose the current password through a reset link. */
export const RESETTER = "resetter";

/** A browser that is familiar to the account has a count of its own, so a stranger's guesses do not shut it out. */
export function passwordThrottle(
  { keys, config }: Services,
  email: string,
  browser: string | null,
): Throttle {
  return { key: keys.hash("password", email, browser ?? ""), limit: config.THROTTLE_PASSWORD_FAILURES };
}

const hashBudget = (services: Services, whose: string) => budget(services, "CAP_HASHES_PER_ACCOUNT", whose);

/** Call this before a slow hash for someone who is already signed in. It throws past the account's cap. */
export async function chargeHash(services: Services, { id }: Account): Promise<void> {
  const retryAfterSeconds = await spend(services, [hashBudget(services, id)]);
  if (retryAfterSeconds > 0) throw new TurnedAway({ outcome: "THROTTLED", retryAfterSeconds });
}

/** What one sign-in counts against. A familiar browser is not slowed by others at its IP address. */
export function passwordLimits(ctx: Context, email: string, browser: string | null) {
  const own = passwordThrottle(ctx, email, browser);
  const budgets = [hashBudget(ctx, own.key), ...(browser ? [] : [ipBudget(ctx, "CAP_HASHES_PER_ADDRESS")])];
  return {
    throttles: browser ? [own] : [own, ipThrottle(ctx)],
    budgets: isLoopback(ctx.visitor.ip) ? [] : budgets,
  };
}

/** Every count that can make the account's password wait, in any browser. */
export function passwordThrottles(services: Services, { id, email, knownDevices }: Account): Throttle[] {
  const atSignIn = [null, RESETTER, ...knownDevices].flatMap((browser) => {
    const own = passwordThrottle(services, email, browser);
    return [own, hashBudget(services, own.key)];
  });
  return [...atSignIn, hashBudget(services, id)];
}
