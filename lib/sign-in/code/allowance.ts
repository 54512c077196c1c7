// Every code that a stranger asks for gives them more guesses, so an e-mail address gets only a few unused codes a day.
// That daily number is its "allowance". A stranger can use it up, which must not keep the owner out. So two kinds
// of browser have an allowance of their own: a browser that the account knows, and a browser that has opened
// the link which we mail when the codes run out.
import type { Account } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import { tryToOpen } from "#lib/platform/keys";
import { DAY } from "#lib/platform/time";
import { familiarBrowser } from "#lib/session/familiar";
import { ipBudget, budget } from "#lib/throttle/budget";
import { dailyCodeBudget, SHARED_ALLOWANCE, signInCodeBudgets } from "#lib/throttle/sign-in-codes";

export const UNLOCKED_ALLOWANCE = "unlocked";

/** MFA_MAX_ATTEMPTS can lower this, but not raise it. */
const MOST_GUESSES = 5;

export const guessesPerCode = ({ config }: Services) => Math.min(MOST_GUESSES, config.MFA_MAX_ATTEMPTS);

export function allowanceOf(ctx: Context, account: Account | undefined, unlockedUntil = 0): string {
  if (ctx.now() < unlockedUntil) return UNLOCKED_ALLOWANCE;
  return familiarBrowser(ctx, account) ?? SHARED_ALLOWANCE;
}

/** These are counted by e-mail address and never by account, so an unknown address is treated the same. */
export function allowanceBudgets(ctx: Context, email: string, allowance: string) {
  return {
    /** The owner's browser is counted apart from others that share its IP address. */
    requests:
      allowance === SHARED_ALLOWANCE
        ? ipBudget(ctx, "CAP_MAILS_PER_ADDRESS")
        : budget(ctx, "CAP_MAILS_PER_ADDRESS", email, allowance),
    ...signInCodeBudgets(ctx, email, allowance),
  };
}

export const unlockMailBudget = (ctx: Context, email: string) => ({
  ...dailyCodeBudget(ctx, email),
  limit: 1,
});

const UNLOCK_BINDING = "unlock-sign-in-codes";

export interface Unlock {
  email: string;
  until: number;
}

/** Good for a day, which is when the next unlock mail can be sent. It signs nobody in, so it may be used more than once. */
export const makeUnlockToken = ({ keys, now }: Services, email: string) =>
  keys.seal(JSON.stringify({ email, until: now() + DAY } satisfies Unlock), UNLOCK_BINDING);

export function openUnlockToken({ keys, now }: Services, token = ""): Unlock | null {
  const unlock = JSON.parse(tryToOpen(keys, token, UNLOCK_BINDING) ?? "null") as Unlock | null;
  return unlock && now() <= unlock.until ? unlock : null;
}
