import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { sameSecret } from "#lib/platform/keys";
import { RESETTER } from "#lib/throttle/password";
import { deviceOf, LONG_LIVED_SECONDS } from "./cookies.ts";

const RESET_COOKIE = "reset";

const resetMark = ({ keys }: Context, passwordHash: string | null) =>
  keys.hash("reset-mark", passwordHash ?? "");

/**
 * Marks this browser as the one that reset the password. The mark is valid until the password changes again. It does
 * not make the browser a known device.
 */
export function markResetter(ctx: Context, passwordHash: string): void {
  ctx.cookies.set(RESET_COOKIE, resetMark(ctx, passwordHash), LONG_LIVED_SECONDS);
}

export function isResetter(ctx: Context, { passwordHash }: Account): boolean {
  const mark = ctx.cookies.get(RESET_COOKIE);
  return mark !== undefined && sameSecret(mark, resetMark(ctx, passwordHash));
}

/**
 * A name for a browser that has signed in to the account or has reset its password, and null for any other.
 * Such a browser has throttles of its own, so other people's wrong guesses cannot keep it out.
 */
export function familiarBrowser(ctx: Context, account: Account | undefined): string | null {
  const device = deviceOf(ctx, account?.id ?? "");
  if (account?.knownDevices.includes(device)) return device;
  return account && isResetter(ctx, account) ? RESETTER : null;
}
