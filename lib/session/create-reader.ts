import type { AccountChange } from "#lib/accounts/change";
import { createAccount } from "#lib/accounts/create";
import type { Context } from "#lib/model/context";
import { deviceOf, keepDeviceCookie } from "./cookies.ts";

/** Null if the address is taken. The account starts out knowing this browser, which is then no news. */
export function createReader(
  ctx: Context,
  email: string,
  passwordHash: string | null,
  also?: (change: AccountChange) => Promise<unknown>,
): Promise<string | null> {
  keepDeviceCookie(ctx);
  return createAccount(ctx, { email, role: "reader", passwordHash }, async (change) => {
    change.update({ knownDevices: [deviceOf(ctx, change.account.id)] });
    await also?.(change);
  });
}
